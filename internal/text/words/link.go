package words

import "hinomi/client"

// LinkCause says why the link is down and what to do about it.
func (l Lang) LinkCause(cause client.Cause) string {
	switch cause {
	case client.Certificate:
		return l.T("サーバーの証明書を信頼できません。CA ファイルと接続先の URL を確認してください。",
			"The server's certificate is not trusted. Check the CA file and the URL.")
	case client.Expired:
		return l.T("サーバーの証明書が有効期間外です。この端末の時計を確認し、事業者に連絡してください。",
			"The server's certificate is out of date. Check this machine's clock, then tell the NET119 operator.")
	case client.ClientCertificate:
		return l.T("この端末の証明書が受け付けられません。クライアント証明書を確認してください。",
			"The server does not accept this terminal's certificate. Check the client certificate.")
	case client.Handshake:
		return l.T("暗号化通信（TLS 1.2 以上）を始められません。URL のポート番号を確認してください。",
			"An encrypted connection (TLS 1.2 or later) cannot be started. Check the URL's port.")
	case client.Credential:
		return l.T("認証情報が拒否されました。接続先の URL と認証情報、接続元 IP アドレスの登録を確認してください。",
			"The credential was refused. Check the URL, the credential and that our IP address is registered.")
	case client.NotDialled:
		return l.T("接続に必要なものを読めません。", "What the link needs cannot be read.")
	case client.Proxy:
		return l.T("プロキシを通れません。プロキシの設定を確認してください。",
			"The proxy is out of reach or refuses us. Check the proxy settings.")
	case client.Unavailable:
		return l.T("サーバーが接続を受け付けていません。事業者に連絡してください。",
			"The server is not accepting connections. Tell the NET119 operator.")
	case client.Silent:
		return l.T("サーバーからの応答が途絶えました。回線を確認してください。",
			"The server has stopped answering. Check the network.")
	case client.Dropped:
		return l.T("接続が切られました。続くときは事業者に連絡してください。",
			"The connection was closed. If this goes on, tell the NET119 operator.")
	case client.NoRoute:
	}
	return l.T("サーバーに届きません。回線と接続先の URL を確認してください。",
		"There is no route to the server. Check the network and the URL.")
}
