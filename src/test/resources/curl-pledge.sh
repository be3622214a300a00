#!/bin/sh
# A pledge made of curl and openssl (RFC 8995 section 5). Usage: curl-pledge.sh CURL OPENSSL REGISTRAR SERIAL
# The current folder holds idevid.pem, idevid.key and masa-ca.pem, and gets ldevid.pem.
set -eu
curl=$1 openssl=$2 registrar=$3 serial=$4

# call IDENTITY PATH [OPTION]...: the registrar is trusted provisionally at first, and later under the voucher's pin.
trust=--insecure
call() {
  identity=$1 path=$2
  shift 2
  "$curl" -q -sS --fail --noproxy '*' $trust --cert "$identity.pem" --key "$identity.key" "$@" "$registrar/.well-known/$path"
}
report() { call "$1" "brski/$2" -H 'Content-Type: application/json' -d '{"version":1,"status":true}'; }
certificates() { "$openssl" base64 -d | "$openssl" pkcs7 -inform DER -print_certs; }
member() { sed -n "s/.*\"$1\" *: *\"\([^\"]*\)\".*/\1/p" voucher.json; }

"$openssl" s_client -connect "${registrar#https://}" </dev/null 2>/dev/null | "$openssl" x509 -outform DER -out server.der
nonce=$("$openssl" rand -base64 16)
printf '{"ietf-voucher-request:voucher":{"assertion":"proximity","serial-number":"%s","nonce":"%s","proximity-registrar-cert":"%s"}}' \
  "$serial" "$nonce" "$("$openssl" base64 -A -in server.der)" >request.json
"$openssl" cms -sign -binary -nodetach -econtent_type 1.2.840.113549.1.9.16.1.40 -signer idevid.pem -inkey idevid.key \
  -in request.json -outform DER -out request.vcj
call idevid brski/requestvoucher -H 'Content-Type: application/voucher-cms+json' --data-binary @request.vcj -o voucher.vcj

"$openssl" cms -verify -inform DER -in voucher.vcj -CAfile masa-ca.pem -purpose any -out voucher.json
[ "$(member nonce)" = "$nonce" ]
[ "$(member serial-number)" = "$serial" ]
member pinned-domain-cert | "$openssl" base64 -d -A | "$openssl" x509 -inform DER -pubkey -noout >pinned.pem
trust='--insecure --pinnedpubkey pinned.pem'
report idevid voucher_status

call idevid est/cacerts | certificates >domain.pem
trust='--cacert domain.pem'
"$openssl" req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ldevid.key -subj "/serialNumber=$serial" \
  -outform DER | "$openssl" base64 >request.b64
call idevid est/simpleenroll -H 'Content-Type: application/pkcs10' --data-binary @request.b64 | certificates >ldevid.pem
report ldevid enrollstatus
