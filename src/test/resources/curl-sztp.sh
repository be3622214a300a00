#!/bin/sh
# An SZTP device made of curl and openssl. It holds idevid.pem, idevid.key and masa-ca.pem, and trusts nothing else.
# Arguments: curl, openssl, the server's URL, its own serial number. It leaves the configuration in day0.
set -eu
curl=$1 openssl=$2 url=$3 serial=$4

call() { # operation, members of its input, then curl's options for trusting the server
  operation=$1 members=$2
  shift 2
  "$curl" -q -sS --fail-with-body --noproxy '*' --cert idevid.pem --key idevid.key "$@" -o reply.json \
    -H 'Content-Type: application/yang-data+json' -d "{\"ietf-sztp-bootstrap-server:input\":{$members}}" \
    "$url/restconf/operations/ietf-sztp-bootstrap-server:$operation"
}
member() { sed -n "s/.*\"$1\":\"\\([^\"]*\\)\".*/\\1/p" "$2"; }
binary() { member "$1" "$2" | "$openssl" base64 -d -A; }
verify() { # the CMS file, the anchor
  "$openssl" cms -verify -binary -inform DER -in "$1.cms" -CAfile "$2" -no-CApath -no-CAstore -signer "$1.signer" -out "$1.json"
}

# RFC 8572 section 5.4: from the MASA's anchor to the voucher, to its pin, to the owner certificate, to the data.
verify_reply() {
  binary ownership-voucher reply.json > voucher.cms
  verify voucher masa-ca.pem
  [ "$(member serial-number voucher.json)" = "$serial" ]
  binary pinned-domain-cert voucher.json | "$openssl" x509 -inform DER -out pin.pem
  binary conveyed-information reply.json > conveyed.cms
  verify conveyed pin.pem
  binary owner-certificate reply.json | "$openssl" pkcs7 -inform DER -print_certs | grep -qF "$(sed -n 2p conveyed.signer)"
}

call get-bootstrapping-data '"signed-data-preferred":[null]' --insecure
verify_reply
binary trust-anchor conveyed.json | "$openssl" pkcs7 -inform DER -print_certs -out server-ca.pem
url=https://$(member address conveyed.json):$(sed 's/.*"port":\([0-9]*\).*/\1/' conveyed.json)

call get-bootstrapping-data '' --cacert server-ca.pem
verify_reply
call report-progress '"progress-type":"bootstrap-initiated"' --cacert server-ca.pem
binary configuration conveyed.json > day0
call report-progress '"progress-type":"bootstrap-complete"' --cacert server-ca.pem
