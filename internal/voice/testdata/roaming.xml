<?xml version="1.0" encoding="UTF-8"?>
<scenario name="An anonymous call on emergency roaming, which the center ends">
  <send><![CDATA[
INVITE urn:service:sos.fire SIP/2.0
v: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
t: urn:service:sos.fire
f: sip:Anonymous@Anonymous.invalid;tag=far
i: [call_id]
CSeq: 1 INVITE
m: sip:440100000000001@[local_ip]:[local_port];+sip.instance="<urn:gsma:imei:00440000-000001-0>";audio
P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=4409200010000001
c: application/sdp
l: [len]

v=0
o=- 1 1 IN IP4 [media_ip]
s=-
c=IN IP4 [media_ip]
t=0 0
m=audio [media_port] RTP/AVP 0 96
a=rtpmap:0 PCMU/8000
a=rtpmap:96 telephone-event/8000
a=ptime:20

  ]]></send>
  <recv response="100"/>
  <recv response="180"/>
  <recv response="200" rrs="true"/>
  <send><![CDATA[
ACK [next_url] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
t: <urn:service:sos.fire>[peer_tag_param]
f: sip:Anonymous@Anonymous.invalid;tag=far
Call-ID: [call_id]
CSeq: 1 ACK
Content-Length: 0

  ]]></send>
  <recv request="BYE"/>
  <send><![CDATA[
SIP/2.0 200 OK
[last_Via:]
[last_From:]
[last_To:]
[last_Call-ID:]
[last_CSeq:]
Content-Length: [len]

  ]]></send>
</scenario>
