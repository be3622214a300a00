info:
  title: Vouchsafe registrar admin API
paths:
  /pledges:
    get:
      summary: List pledges by serial number
      x-roles: [admin, auditor]
      parameters:
        - {name: state, in: query, schema: &State {$ref: "#/components/schemas/State"}}
        - {$ref: "#/components/parameters/search"}
        - {$ref: "#/components/parameters/cursor"}
        - {$ref: "#/components/parameters/limit"}
      responses:
        200: {description: Pledges, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Pledge"}}}}}}}
        default: &problem {$ref: "#/components/responses/Problem"}
  /pledge-counts:
    get:
      summary: Count the pledges in each state
      x-roles: [admin, auditor]
      responses:
        200: {description: The counts, content: {application/json: {schema: {$ref: "#/components/schemas/PledgeCounts"}}}}
        default: *problem
  /pledges/{serial}:
    parameters: &serial [{$ref: "#/components/parameters/serial"}]
    get:
      summary: Show a pledge, with its "ldevids"
      x-roles: [admin, auditor]
      parameters:
        - &manufacturer {name: manufacturer, in: query, schema: {type: string}}
        - {name: issuer, in: query, schema: {type: string}}
      responses:
        200: {description: The pledge, content: {application/json: {schema: {$ref: "#/components/schemas/PledgeDetails"}}}}
        default: *problem
  /pledges/{serial}/approve:
    parameters: *serial
    post:
      summary: Approve a pledge that is waiting or on hold, or add a device that has not made contact yet to the allowlist
      x-roles: [admin]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                manufacturer: {type: string}
                issuer: {type: string}
                only-if-waiting: {type: boolean, description: Change the pledge only if it is awaiting approval}
      responses: &ruling
        200:
          description: The pledge. For a device that has not contacted the registrar yet, only its serial-number, the state "unseen" and a reason
          content: {application/json: {schema: {anyOf: [{$ref: "#/components/schemas/Pledge"}, {$ref: "#/components/schemas/UnseenPledge"}]}}}
        default: *problem
  /pledges/{serial}/deny:
    parameters: *serial
    post:
      summary: Refuse a pledge from now on, even if it has not made contact yet, and revoke its LDevIDs
      x-roles: [admin]
      requestBody:
        description: Needed only if several pledges have the serial number
        content: {application/json: {schema: {type: object, properties: {manufacturer: {type: string}, issuer: {type: string}}}}}
      responses: *ruling
  /pledges/{serial}/revoke:
    parameters: *serial
    post:
      summary: Revoke a pledge's LDevIDs
      x-roles: [admin]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties: {manufacturer: {type: string}, issuer: {type: string}, reason: &Reason {$ref: "#/components/schemas/RevocationReason"}}
      responses:
        200: {description: The pledge, content: {application/json: {schema: {$ref: "#/components/schemas/Pledge"}}}}
        default: *problem
  /denials:
    get:
      summary: List the serial numbers that are denied in advance, for devices that have not made contact yet
      x-roles: [admin, auditor]
      parameters: [&cursor {$ref: "#/components/parameters/cursor"}, &limit {$ref: "#/components/parameters/limit"}]
      responses:
        200: {description: Denials, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Denial"}}}}}}}
        default: *problem
  /certificates:
    get:
      summary: List the certificates of devices and agents, newest first
      x-roles: [admin, auditor]
      parameters:
        - &search {$ref: "#/components/parameters/search"}
        - &status {name: status, in: query, schema: &Status {$ref: "#/components/schemas/CertificateStatus"}}
        - &ca {name: ca, in: query, description: A CA's id, schema: {type: string}}
        - &kind {name: kind, in: query, schema: {enum: [ldevid, agent, owner]}}
        - *cursor
        - *limit
      responses:
        200: {description: Certificates, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/IssuedCertificate"}}}}}}}
        default: *problem
  /certificates.csv:
    get:
      summary: Export the list of certificates as CSV
      x-roles: [admin, auditor]
      parameters: [*search, *status, *ca, *kind]
      responses: {200: {description: A CSV file that is safe to open in a spreadsheet, content: {text/csv: {}}}, default: *problem}
  /certificates.pem:
    get:
      summary: Export the certificates as PEM
      x-roles: [admin, auditor]
      parameters: [*search, *status, *ca, *kind]
      responses: {200: {description: PEM, content: {application/x-pem-file: {}}}, default: *problem}
  /certificates/{number}:
    parameters: &number [{name: number, in: path, required: true, description: The certificate's serial number in hexadecimal, schema: {type: string}}]
    get:
      summary: Show a certificate, with its "pem"
      x-roles: [admin, auditor]
      parameters: [*ca]
      responses:
        200:
          description: The certificate
          content: {application/json: {schema: {$ref: "#/components/schemas/IssuedCertificate", required: [pem], properties: {pem: {type: string}}}}}
        default: *problem
  /certificates/{number}/revoke:
    parameters: *number
    post:
      summary: Revoke a certificate. The reason key-compromise revokes every certificate with the same key
      x-roles: [admin]
      requestBody: {content: {application/json: {schema: {type: object, properties: {ca: {type: string}, reason: *Reason}}}}}
      responses:
        200: {description: The certificate, content: {application/json: {schema: {$ref: "#/components/schemas/IssuedCertificate"}}}}
        default: *problem
  /cas:
    get:
      summary: List the domain's CAs, starting with the issuing CA
      x-roles: [admin, auditor]
      responses:
        200: {description: CAs, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/DomainCa"}}}}}}}
        default: *problem
  /imports:
    post:
      summary: Add the serial numbers in a CSV or Excel file to the allowlist. If any row is invalid, nothing is added
      x-roles: [admin]
      parameters:
        - *manufacturer
        - {$ref: "#/components/parameters/encoding"}
        - {$ref: "#/components/parameters/serial-number-column"}
        - {$ref: "#/components/parameters/blocked-column"}
        - {$ref: "#/components/parameters/ignore-columns"}
        - {$ref: "#/components/parameters/allow-odd-serials"}
        - {name: cloud, in: query, description: Each device may enroll once with a voucher from a cloud registrar, schema: {type: boolean}}
      requestBody: {description: The content of the file, required: true, content: {application/octet-stream: {}}}
      responses:
        200: {description: The result of the import, content: {application/json: {schema: {$ref: "#/components/schemas/Import"}}}}
        default: *problem
  /vouchers/{serial}:
    parameters: *serial
    delete:
      summary: Remove a device's loaded vouchers
      x-roles: [admin]
      parameters: [*manufacturer]
      responses:
        200: {description: Unloaded, content: {application/json: {schema: {type: object, required: [unloaded], properties: {unloaded: {type: integer}}}}}}
        default: *problem
  /vouchers:
    get:
      summary: List the loaded vouchers
      x-roles: [admin, auditor]
      parameters: [*search, *cursor, *limit]
      responses:
        200: {description: Vouchers, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/LoadedVoucher"}}}}}}}
        default: *problem
    post:
      summary: Load vouchers that were ordered in advance. If any voucher is invalid, nothing is loaded
      x-roles: [admin]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                manufacturer: {type: string, description: The manufacturer of the devices. Required if several manufacturers are trusted}
                vouchers:
                  type: array
                  items:
                    type: [string, object]
                    required: [voucher]
                    properties: {name: {type: string}, voucher: {type: string, contentEncoding: base64}}
      responses:
        200: {description: Loaded, content: {application/json: {schema: {type: object, required: [loaded], properties: {loaded: {type: integer}}}}}}
        default: *problem
  /staged:
    get:
      summary: List the devices that are staged for SZTP, each with its latest event
      x-roles: [admin, auditor]
      parameters: [*search, *cursor, *limit]
      responses:
        200: {description: Devices, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/StagedDevice"}}}}}}}
        default: *problem
    post:
      summary: Stage devices for SZTP, replacing any data staged for them before. If any device has an error, nothing is staged
      x-roles: [admin]
      parameters:
        - {$ref: "#/components/parameters/encoding"}
        - {$ref: "#/components/parameters/serial-number-column"}
        - {$ref: "#/components/parameters/ignore-columns"}
        - {$ref: "#/components/parameters/allow-odd-serials"}
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                devices: {type: array, items: {type: string}, description: "Serial numbers. If values is given, only the rows for these devices are used"}
                manufacturer: {type: string, description: Required if several manufacturers are trusted}
                values: {type: string, contentEncoding: base64, description: "A CSV or Excel file, with a column for each placeholder. The query parameters specify how to read it"}
                configuration: {type: string, contentEncoding: base64}
                configuration-handling: {enum: [merge, replace]}
                pre-script: {type: string, contentEncoding: base64}
                post-script: {type: string, contentEncoding: base64}
                image: {type: array, items: {type: string}, description: The URIs of the boot image}
                image-sha256: {type: string, description: The hash of the boot image in hexadecimal}
                os-name: {type: string}
                os-version: {type: string}
                redirect: {type: array, items: {type: string}, description: "Other bootstrap servers, as https://HOST:PORT, to redirect the devices to. Cannot be combined with a configuration, script or boot image"}
                redirect-ca: {type: array, items: {type: string}, description: "The CA certificates for those servers' TLS certificates, in PEM"}
                verbose-reports: {type: boolean}
                dry-run: {type: boolean}
      responses:
        200: {description: Staged, content: {application/json: {schema: {$ref: "#/components/schemas/Staging"}}}}
        default: *problem
  /staged/{serial}:
    parameters: *serial
    get:
      summary: Show a staged device, with its latest 100 events
      x-roles: [admin, auditor]
      parameters: [*manufacturer]
      responses:
        200: {description: The device, content: {application/json: {schema: {$ref: "#/components/schemas/StagedDeviceDetails"}}}}
        default: *problem
    delete:
      summary: Remove a device's staged data and its events
      x-roles: [admin]
      parameters: [*manufacturer]
      responses:
        204: {description: Removed}
        default: *problem
  /staged/{serial}/configuration:
    parameters: *serial
    get:
      summary: Download a staged device's configuration, with its values filled in
      x-roles: [admin]
      parameters: [*manufacturer]
      responses:
        200: {description: The file, content: {application/octet-stream: {}}}
        default: *problem
  /staged/{serial}/media:
    parameters: *serial
    post:
      summary: Sign a staged device's data for a USB stick
      x-roles: [admin]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                manufacturer: {type: string}
                enterprise-number: {type: integer, description: "The manufacturer's IANA enterprise number. Required unless sztp.enterprise-number is set"}
                idevid: {type: array, items: {type: string}, description: "The device's IDevID and any CAs above it, in PEM. If given, the files are encrypted for that device"}
      responses:
        200: {description: The files, content: {application/json: {schema: {$ref: "#/components/schemas/Media"}}}}
        default: *problem
  /agents:
    get:
      summary: List agents' certificates
      x-roles: [admin, auditor]
      parameters: [{$ref: "#/components/parameters/cursor"}, {$ref: "#/components/parameters/limit"}]
      responses:
        200: {description: Agents, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Agent"}}}}}}}
        default: *problem
    post:
      summary: Issue an agent's certificate. The response includes its "chain" and the "registrar" certificate, as PEM
      x-roles: [admin]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name, csr]
              properties: {name: {type: string}, csr: {type: string, description: PEM or base64}, lifetime: {type: string, default: 7d}}
      responses:
        201: {description: Issued, content: {application/json: {schema: {$ref: "#/components/schemas/NewAgent"}}}}
        default: *problem
  /agents/{name}:
    parameters: [{$ref: "#/components/parameters/name"}]
    delete: {summary: Revoke an agent, x-roles: [admin], responses: {204: {description: Revoked}, default: *problem}}
components:
  schemas:
    Import:
      type: object
      required: [listed, columns, ignored-columns, warnings]
      properties:
        listed: {type: integer}
        columns: &columns
          description: The columns that were read. The heading is null if the file has no header row
          type: array
          items: {type: object, required: [name, heading], properties: {name: {type: string}, heading: {type: [string, "null"]}}}
        ignored-columns: {type: array, items: {type: string}}
        warnings: {type: array, items: {type: string}}
    State:
      enum: [awaiting-approval, approved, refused, voucher-sent, voucher-rejected, voucher-accepted, held, admitted, enrolled,
             enrollment-failed, onboarded, revoked, denied]
    Pledge:
      type: object
      required: [serial-number, manufacturer, issuer, state, reason, first-seen, updated-at]
      properties:
        serial-number: {type: string}
        manufacturer: {type: string}
        issuer: {type: string}
        state: *State
        reason: {type: string, description: Why the pledge is in that state}
        first-seen: {type: string, format: date-time}
        updated-at: {type: string, format: date-time}
    PledgeDetails:
      $ref: "#/components/schemas/Pledge"
      required: [ldevids]
      properties:
        ldevids: {type: array, items: {$ref: "#/components/schemas/Ldevid"}}
    UnseenPledge:
      type: object
      required: [serial-number, state, reason]
      properties:
        serial-number: {type: string}
        state: {enum: [unseen]}
        reason: {type: string}
    Ldevid:
      type: object
      required: [number, ca, subject, not-after, revoked-at]
      properties:
        ca: {type: string}
        number: {type: string, description: The certificate's serial number in hexadecimal}
        subject: {type: string}
        not-after: {type: string, format: date-time}
        revoked-at: {type: [string, "null"], format: date-time}
    RevocationReason:
      enum: [unspecified, key-compromise, affiliation-changed, superseded, cessation-of-operation, privilege-withdrawn]
    CertificateStatus:
      description: A replaced certificate is still valid, but its device has a newer certificate
      enum: [valid, expiring, replaced, expired, revoked]
    IssuedCertificate:
      type: object
      required: [number, kind, holder, issuer, subject, status, issued-at, not-after, revoked-at, reason, ca, key-sha256]
      properties:
        number: {type: string, description: The certificate's serial number in hexadecimal}
        kind: {enum: [ldevid, agent, owner]}
        holder: {type: string, description: The device's serial number or the agent's name}
        issuer: {type: [string, "null"], description: The key identifier of the CA that issued the pledge's IDevID}
        subject: {type: string}
        status: *Status
        issued-at: {type: string, format: date-time}
        not-after: {type: string, format: date-time}
        revoked-at: {type: [string, "null"], format: date-time}
        reason: {anyOf: [*Reason, {type: "null"}]}
        ca: {type: string}
        key-sha256: {type: string}
    DomainCa:
      type: object
      required: [id, role, subject, not-after, devices, agents, pem]
      properties:
        id: {type: string}
        role: {enum: [issuing, former, absent], description: An absent CA issued certificates that are still in use but is no longer in the settings or the data directory}
        subject: {type: [string, "null"]}
        not-after: {type: [string, "null"], format: date-time}
        devices: {type: integer, description: The number of devices whose latest LDevID is valid and was issued by this CA}
        agents: {type: integer}
        pem: {type: [string, "null"], description: The CA certificate and its chain}
    Denial:
      type: object
      required: [serial-number, manufacturer, by, time]
      properties:
        serial-number: {type: string}
        manufacturer: {type: [string, "null"]}
        by: {type: string}
        time: {type: string, format: date-time}
    LoadedVoucher:
      type: object
      required: [serial-number, manufacturer, format, expires-on, rejected]
      properties:
        serial-number: {type: string}
        manufacturer: {type: string}
        format: {enum: [cms, jws, cose]}
        expires-on: {type: [string, "null"], format: date-time}
        rejected: {type: boolean, description: The device rejected this voucher. Load it again to retry}
    Staging:
      type: object
      required: [staged, checked, columns, ignored-columns, warnings]
      properties:
        staged: {type: integer}
        checked: {type: boolean, description: "The configuration is YANG data for interfaces, and was validated"}
        columns: *columns
        ignored-columns: {type: array, items: {type: string}}
        warnings: {type: array, items: {type: string}}
    StagedDevice:
      type: object
      required: [serial-number, manufacturer, contents, staged-by, staged-at, progress, message, updated-at]
      properties:
        serial-number: {type: string}
        manufacturer: {type: string}
        contents: {type: array, items: {type: string}, description: "A human-readable summary of the staged data"}
        staged-by: {type: string}
        staged-at: {type: string, format: date-time}
        progress: {type: string, description: "The type of the device's latest event since it was staged, or waiting if there is none"}
        message: {type: string}
        updated-at: {type: string, format: date-time}
    StagedDeviceDetails:
      $ref: "#/components/schemas/StagedDevice"
      required: [has-configuration, ssh-host-keys, trust-anchors, events]
      properties:
        has-configuration: {type: boolean}
        ssh-host-keys: {type: array, items: {type: string}, description: "From the device's latest bootstrap-complete report. Each entry is the algorithm, a space and the key in base64"}
        trust-anchors: {type: array, items: {type: string}, description: "From the device's latest bootstrap-complete report, in PEM"}
        events:
          description: Oldest first
          type: array
          items:
            type: object
            required: [time, type, message]
            properties:
              time: {type: string, format: date-time}
              type: {type: string, description: "A progress-type of RFC 8572; or the registrar's response: refused, redirected, csr-requested or data-sent"}
              message: {type: string}
    Media:
      type: object
      required: [files, valid-until, warnings]
      properties:
        files:
          type: array
          items: {type: object, required: [path, content], properties: {path: {type: string}, content: {type: string, contentEncoding: base64}}}
        valid-until: {type: string, format: date-time}
        warnings: {type: array, items: {type: string}}
    PledgeCounts:
      type: object
      required: [awaiting-approval, approved, refused, voucher-sent, voucher-rejected, voucher-accepted, held, admitted, enrolled,
                 enrollment-failed, onboarded, revoked, denied]
      properties:
        awaiting-approval: {type: integer}
        approved: {type: integer}
        refused: {type: integer}
        voucher-sent: {type: integer}
        voucher-rejected: {type: integer}
        voucher-accepted: {type: integer}
        held: {type: integer}
        admitted: {type: integer}
        enrolled: {type: integer}
        enrollment-failed: {type: integer}
        onboarded: {type: integer}
        revoked: {type: integer}
        denied: {type: integer}
    Agent:
      type: object
      required: [name, not-after, revoked]
      properties:
        name: {type: string}
        not-after: {type: string, format: date-time}
        revoked: {type: boolean}
    NewAgent:
      $ref: "#/components/schemas/Agent"
      required: [chain, registrar]
      properties:
        chain: {type: string}
        registrar: {type: string}
