<?xml version="1.0" encoding="UTF-8"?>
<scenario name="A call that is cancelled while it rings">
  <send><![CDATA[
INVITE urn:service:sos.ambulance SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bKinvite
Max-Forwards: 70
Route: <sip:+81300001119@center.example;user=phone;lr>
To: <urn:service:sos.ambulance>
From: <sip:+81300000001@carrier.example;user=phone>;tag=[call_number]far
Call-ID: [call_id]
CSeq: 1 INVITE
Contact: <sip:[local_ip]:[local_port];transport=[transport]>
Privacy: id
P-Asserted-Identity: <tel:+81300000001;cpc=ordinary>
P-Asserted-Identity: <sip:+81300000001;cpc=ordinary@carrier.example;user=phone>
Allow: INVITE,ACK,BYE,CANCEL,PRACK,UPDATE
Supported: 100rel,timer
Session-Expires: 300;refresher=uac
Min-SE: 300
Content-Type: application/sdp
Content-Length: [len]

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
  <recv response="180" rrs="true">
    <action>
      <ereg regexp="[0-9]+" search_in="hdr" header="RSeq:" check_it="true" assign_to="rseq"/>
    </action>
  </recv>
  <send><![CDATA[
PRACK [next_url] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
To: <urn:service:sos.ambulance>[peer_tag_param]
From: <sip:+81300000001@carrier.example;user=phone>;tag=[call_number]far
Call-ID: [call_id]
CSeq: 2 PRACK
RAck: [$rseq] 1 INVITE
Content-Length: 0

  ]]></send>
  <recv response="200"/>
  <send><![CDATA[
CANCEL urn:service:sos.ambulance SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bKinvite
Max-Forwards: 70
To: <urn:service:sos.ambulance>
From: <sip:+81300000001@carrier.example;user=phone>;tag=[call_number]far
Call-ID: [call_id]
CSeq: 1 CANCEL
Content-Length: 0

  ]]></send>
  <recv response="200"/>
  <recv response="487"/>
  <send><![CDATA[
ACK urn:service:sos.ambulance SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bKinvite
Max-Forwards: 70
To: <urn:service:sos.ambulance>[peer_tag_param]
From: <sip:+81300000001@carrier.example;user=phone>;tag=[call_number]far
Call-ID: [call_id]
CSeq: 1 ACK
Content-Length: 0

  ]]></send>
</scenario>
