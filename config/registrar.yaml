# Settings of a Vouchsafe registrar. Everything here is optional, and shown with its default or an example.
# Files are relative to this one. A change takes effect at the next start. See docs/configuration.md.

#listen:
#  host: 127.0.0.1
#  port: 8443

#coaps:
#  port: 5684                           # by default there is no DTLS listener

#admit: approved                        # approved, listed or any

#ldevid:
#  lifetime: 1y

# The CA that issues LDevIDs. Name your own to use it in place of the built-in one.
#ca:
#  certificate: keys/domain-ca.pem

# The registrar's certificate, for TLS and for signing. It needs the extended key usage id-kp-cmcRA.
#tls:
#  certificate: keys/tls.pem

# --idevid-ca, --masa-ca and --masa-url go to the manufacturer named "default".
#manufacturers:
#  routers:
#    idevid-cas: [router-ca.pem]
#    masa-cas: [router-masa-ca.pem]     # by default, the CAs that the JVM trusts
#    masa-url: https://masa.example     # by default, the one in each IDevID
