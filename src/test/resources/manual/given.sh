# The files that the reader of a page is expected to have already. This runs after the trial setup, with the page's name in $PAGE.

new_key() {
  name=$1
  shift
  openssl req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout "$name.key" "$@"
}

new_ca() {
  new_key "$1" -x509 -days 3650 -subj "/CN=$1" -out "$1.pem"
}

case $PAGE in
  running.md) new_ca maker-ca ;;
  owners.md) new_ca acme-ca-2 ;;
  post-quantum.md) new_ca meters-ca ;;
  manufacturers.md)
    cp "$CHECKOUT/docs/guides/sales.csv" .
    new_ca maker-ca
    mkdir requests
    new_key R-1 -subj /serialNumber=R-1 -out requests/R-1.csr
    ;;
esac
