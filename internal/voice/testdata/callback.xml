<?xml version="1.0" encoding="UTF-8"?>
<scenario name="A call-back that the center ends (TR-1065, i.1.2)">
  <recv request="INVITE">
    <action>
      <ereg regexp="^INVITE sip:.81300000001;npdi@carrier.example;user=phone " search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="psap-callback" search_in="hdr" header="Priority:" check_it="true" assign_to="seen"/>
      <ereg regexp=".119. .tel:.81300001119;cpc=priority." search_in="hdr" header="P-Asserted-Identity:" check_it="true" assign_to="seen"/>
      <ereg regexp=".*" search_in="hdr" header="Via:" check_it="true" assign_to="via"/>
    </action>
  </recv>
  <send><![CDATA[
SIP/2.0 100 Trying
[last_Via:]
[last_From:]
[last_To:]
[last_Call-ID:]
[last_CSeq:]
Content-Length: [len]

  ]]></send>
  <send><![CDATA[
SIP/2.0 180 Ringing
[last_Via:]
[last_From:]
[last_To:];tag=far
[last_Call-ID:]
[last_CSeq:]
Contact: <sip:[local_ip]:[local_port];transport=[transport]>
Require: 100rel
RSeq: 1
Content-Length: [len]

  ]]></send>
  <recv request="PRACK">
    <action>
      <ereg regexp="1 1 INVITE" search_in="hdr" header="RAck:" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
SIP/2.0 200 OK
[last_Via:]
[last_From:]
[last_To:]
[last_Call-ID:]
[last_CSeq:]
Content-Length: [len]

  ]]></send>
  <send><![CDATA[
SIP/2.0 200 OK
Via:[$via]
[last_From:]
[last_To:]
[last_Call-ID:]
CSeq: 1 INVITE
Contact: <sip:[local_ip]:[local_port];transport=[transport]>
Require: timer
Session-Expires: 4;refresher=uac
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
  <recv request="ACK"/>
  <recv request="UPDATE"/>
  <send><![CDATA[
SIP/2.0 200 OK
[last_Via:]
[last_From:]
[last_To:]
[last_Call-ID:]
[last_CSeq:]
Session-Expires: 300;refresher=uac
Content-Length: [len]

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
