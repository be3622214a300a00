# Settings of a Vouchsafe MASA. Everything here is optional, and shown with its default or an example.
# Files are relative to this one. A change takes effect at the next start. See docs/configuration.md.

#listen:
#  host: 127.0.0.1
#  port: 9443

# The server's TLS certificate with its chain, as PEM, DER, PKCS#7 or PKCS#12. Add "key:" if the key has its own file.
#tls:
#  certificate: keys/tls.pem

# What signs vouchers, unless a product has its own. An encrypted key's password comes from MASA_KEY_PASSWORD.
#signing:
#  certificate: keys/signing.pem

# A product groups IDevID CAs with a policy. --idevid-ca adds to the one named "default".
#products:
#  routers:
#    idevid-cas: [router-ca.pem]
#    claim: open                # open, first-claim or owner-only
#    allow-logged: false        # serve requests that enclose no pledge request
#    formats: [cms, jws, cose]
#    pin: registrar             # registrar, issuing-ca, top-ca, public-key or public-key-sha256
#    idevid-issuer: auto        # auto, always or never
#    nonceless:
#      lifetime: 14d
#      renewable-for: 1y
