# Settings of a Vouchsafe MASA. Everything here is optional, and shown with its default or an example.
# Paths are relative to this file. A change takes effect at the next start. See docs/reference/configuration.md.

#listen:
#  host: 127.0.0.1
#  port: 9443
#  proxy-protocol: [10.0.0.5]   # proxies that pass TLS through, and have to send a PROXY header
#  owners: true                 # with admin-listen: owners keep their API and console here

# A second listener, for the staff's API, console and RESTCONF. By default they share the first.
#admin-listen:
#  host: 127.0.0.1
#  port: 9444

# The addresses at which clients reach the two listeners, if they differ, as behind a proxy.
#public-url: https://masa.example
#admin-url: https://masa-admin.example

# Single sign-on to the console, by OpenID Connect. See docs/guides/single-sign-on.md.
#oidc:
#  issuer: https://id.example/realms/maker
#  client-id: masa
#  client-secret-file: oidc.secret      # or client-secret-env; by default MASA_OIDC_CLIENT_SECRET
#  role-claim: groups
#  roles:                               # by default nobody has any
#    admin: [masa-admins]
#    auditor: [security]
#  owner-claim: customer                # its value is the owner that a person acts for

# The server's TLS certificate with its chain, as PEM, DER, PKCS#7 or PKCS#12.
#tls:
#  certificate: keys/tls.pem
#  key: tls.key                         # by default, the key is in the certificate's file
#  password-file: tls.password          # or password-env; by default MASA_KEY_PASSWORD

# The key that signs vouchers, unless a product has its own. It takes the same settings as "tls", or an HSM.
#signing:
#  certificate: keys/signing.pem        # with pkcs11: the CAs above the key
#  pkcs11:
#    library: /usr/lib/softhsm/libsofthsm2.so
#    label: vouchers
#    token: masa                        # the token's label; or slot: ID; by default, the first slot
#    exit-after: 5m                     # how long the HSM may fail before the server exits; or never
#    pin-file: token.pin                # or pin-env; by default MASA_PKCS11_PIN

# A product groups IDevID CAs with a policy. --idevid-ca adds to the one named "default".
#products:
#  routers:
#    idevid-cas: [router-ca.pem]        # files or directories
#    serial-attribute: serialNumber     # or CN, an object identifier, directoryName or hardwareModuleName
#    serial-pattern: 'SN:(\S+)'         # extracts the label that sales files and orders use
#    ignore-idevid-expiry: false
#    claim: open                        # open, first-claim or owner-only
#    allow-logged: false                # accept requests without the device's own signed request
#    formats: [cms, jws, cose]
#    pin: registrar                     # or issuing-ca (COSE's default), top-ca, public-key, public-key-sha256
#    idevid-issuer: auto                # auto, always or never
#    max-request-age: 1d                # by default, a day without a nonce and no limit with one
#    signing:
#      certificate: router-signing.pem
#    pledge-knows-signer: false         # the devices hold the signing certificate itself
#    manufacturer-proprietary: AQID     # base64, for every voucher
#    additional-configuration-url: https://config.example/routers
#    ien: 32473                         # for OVGS, if it is not ovgs.ien
#    ovgs-needs-anchor: false           # OVGS pins only an owner's trust anchor, or a certificate directly under one
#    nonceless:
#      pin: top-ca                      # by default the product's pin, if set; top-ca is the owner's trust anchor
#      lifetime: 14d
#      longest-lifetime: 1y             # the most that an owner may order or renew
#      renewable-for: 1y

# OpenConfig's voucher service over gRPC, which is off by default. It uses the certificate of "tls". See docs/guides/ovgs.md.
#ovgs:
#  port: 9445
#  ien: 32473                           # your IANA enterprise number
#  host: 127.0.0.1                      # by default, that of "listen"
#  staff: true                          # accept admin and auditor tokens; by default, unless there is an admin-listen
#  requests-per-second: 100             # for each owner
#  burst: 2000

# Revocation checks of IDevIDs and of owners' registrars.
#revocation:
#  fetch: true                          # call the CRL and OCSP URLs in their certificates
#  on-failure: refuse                   # or allow
#  cache-for: 10m
#  crl-files: [router-ca.crl]
#  owner-networks: [10.20.0.0/16]       # private ranges that owners' URLs may point to

# The tokens that owners create and rotate for themselves.
#owner-tokens:
#  longest-lifetime: 90d                # from creation or rotation
#  most: 50                             # valid tokens for each owner; with 0, they cannot create any

# Whether owners may set a webhook for expiry warnings. Its URL is checked against revocation.owner-networks.
#owner-webhooks: true

# By default the database is H2, in this directory.
#database: jdbc:postgresql://db.example/masa?user=masa&sslmode=verify-full
#database-password-file: db.password    # or database-password-env; by default MASA_DB_PASSWORD

#limits:
#  requests-per-second: 1000            # for each client
#  burst: 10000
#  connections-per-client: 256
#  exempt: [loopback]                   # from the three limits above: addresses, ranges, loopback or none
#  workers: 128
#  queue: 512
#  slow-client: 15s

# Whose X-Forwarded-For is trusted. By default, nobody's. A proxy that passes TLS through
# belongs in listen.proxy-protocol instead.
#trusted-proxies: [10.0.0.5]

#log-every-request: false

# Scheduled backups. They contain the private keys, so protect their directory. By default, none are made.
#backup:
#  folder: /mnt/backups
#  every: 1d
#  keep: 7
#  store-only: false

# Where incidents are posted, signed with a secret of 16 characters or more.
#webhook:
#  url: https://alerts.example/vouchsafe
#  secret-file: webhook.secret          # or secret-env; by default MASA_WEBHOOK_SECRET
#  cas: [alerts-ca.pem]                 # by default, the CAs that the JVM trusts
