# Settings of a Vouchsafe registrar. Everything here is optional, and shown with its default or an example.
# Paths are relative to this file. A change takes effect at the next start. See docs/reference/registrar-settings.md.

#listen:
#  host: 127.0.0.1
#  port: 8443
#  proxy-protocol: [10.0.0.5]           # proxies that have to send a PROXY header; by default, none

#admin-listen:                          # by default the API and the console share the port above
#  port: 8444

#oidc:                                  # single sign-on to the console; by default there is none. See docs/guides/single-sign-on.md
#  issuer: https://id.example/realms/acme
#  client-id: registrar
#  client-secret-file: oidc.secret
#  roles:
#    admin: [netops]

#status-listen:                         # CRLs and OCSP over plain HTTP; by default there is none. See docs/guides/802.1x.md
#  host: 127.0.0.1
#  port: 8080

#coaps:
#  port: 5684                           # by default there is no DTLS listener
#  discovery-port: 5683                 # by default it does not announce itself
#  interface: eth1                      # where it does so
#  enroll-format: 287                   # or 281, for a pledge that sends no Accept

#admit: approved                        # approved, listed or any
#known-domains: [old-domain-ca.pem]     # other domains of yours, which an audit log may show

# What goes into an LDevID. Each manufacturer can have an ldevid section of its own, without the last three settings.
#ldevid:
#  subject: "OU=device {issuer}, CN={manufacturer}:{serial}, serialNumber={serial}"
#  san: ["dns:{serial}.devices.example"]   # by default, none
#  key-usage: [digital-signature]
#  extended-key-usage: [client-auth]
#  policies: [1.3.6.1.4.1.32473.1]         # by default, none
#  keys: [p256, rsa-3072]                  # by default, any
#  lifetime: 1y
#  rename-on-renewal: false
#  most-per-day: 100
#  crl-url: "http://pki.example/{ca}.crl"  # by default, none
#  ocsp-url: http://pki.example/ocsp       # by default, none
#  dedicated-ca: false

# How IDevIDs are checked for revocation. The other settings are as in masa.yaml.
#revocation:
#  on-failure: allow

# The CA that issues LDevIDs. Set this to use your own instead of the built-in one.
#ca:
#  certificate: keys/domain-ca.pem
# Or, instead of a key, an upstream CA for which the registrar is a registration authority. This needs tls.
# See docs/guides/upstream-ca.md.
#  upstream:
#    protocol: cmp                      # or est
#    url: https://pki.example/.well-known/cmp
#    certificates: [issuing-ca.pem, root-ca.pem]

# The registrar's certificate, for TLS and for signing. It needs the extended key usage id-kp-cmcRA.
#tls:
#  certificate: keys/tls.pem
#cacerts: [web-root.pem]                # its root, if that is not the CA's

# The SZTP bootstrap server. Each manufacturer can have an sztp section of its own, with the last five settings. See docs/guides/sztp.md.
#sztp:
#  url: https://127.0.0.1:8443          # by default, the address that the device called
#  owner:                               # by default, one that the registrar creates
#    certificate: keys/owner.pem
#  owner-lifetime: 30d
#  sign: when-possible                  # or always, or on-request
#  redirect-to-self: true
#  content-type: json                   # or xml, or data
#  csr: true
#  enterprise-number: 9                 # by default, none

# --idevid-ca, --masa-ca and --masa-url go to the manufacturer named "default".
#manufacturers:
#  routers:
#    idevid-cas: [router-ca.pem]
#    masa-cas: [router-masa-ca.pem]     # by default, the CAs that the JVM trusts
#    masa-url: https://masa.example     # by default, the one in each IDevID
#    timeout: 20s
#    audit-log: true
#    require-cloud-audit-log: false
#    voucher-status: true               # false for pledges that enroll without reporting on their voucher
#    serial-attribute: serialNumber     # or CN, an object identifier, directoryName or hardwareModuleName
#    serial-pattern: 'SN:(\S+)'         # extracts the label that imports and approvals use
#    ignore-idevid-expiry: false
#    reenroll-with-idevid: false
#    client:                            # by default, the registrar's own certificate
#      certificate: keys/routers-client.pem

# The database, backups, limits, proxies and the webhook are set as in masa.yaml.
