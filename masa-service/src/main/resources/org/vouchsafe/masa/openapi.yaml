info:
  title: Vouchsafe MASA admin API
paths:
  /owners:
    get:
      summary: List owners
      x-roles: [admin, auditor, sales, owner]
      parameters:
        - &search {$ref: "#/components/parameters/search"}
        - &cursor {$ref: "#/components/parameters/cursor"}
        - &limit {$ref: "#/components/parameters/limit"}
      responses:
        200: {description: Owners, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: &Owner {$ref: "#/components/schemas/Owner"}}}}}}}
        default: &problem {$ref: "#/components/responses/Problem"}
    post:
      summary: Add an owner. Repeating the call with the same trust anchors changes nothing
      x-roles: [admin, sales]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name, anchors]
              properties:
                name: {type: string}
                display-name: &displayName {type: string, maxLength: 200, description: A name that imported files may use for the owner; "none" removes it}
                aliases: &aliases {type: array, items: {type: string, maxLength: 200}, description: Other names that imported files may use for the owner}
                anchors: &pems {type: [array, string], items: {type: string}, description: PEM certificates}
                registrar-url: &url {type: string, description: Where the cloud registrar sends the owner's devices; "none" removes it}
                est-url: *url
                est-anchor: *pems
      responses:
        201: &changedOwner {description: The owner, content: {application/json: {schema: {$ref: "#/components/schemas/ChangedOwner"}}}}
        default: *problem
  /owners/{name}:
    parameters: &named [{$ref: "#/components/parameters/name"}]
    get:
      summary: Show an owner
      x-roles: [admin, auditor, sales, owner]
      responses: {200: {description: The owner, content: {application/json: {schema: *Owner}}}, default: *problem}
    patch:
      summary: Change an owner
      x-roles: [admin, sales, owner]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                anchors: *pems
                add-anchors: *pems
                display-name: *displayName
                add-aliases: *aliases
                remove-aliases: *aliases
                registrar-url: *url
                est-url: *url
                est-anchor: *pems
                remove-anchors: {type: array, items: {type: string}, description: The key-sha256 of each trust anchor to remove. An unknown value is an error}
      responses: {200: *changedOwner, default: *problem}
    delete:
      summary: Remove an owner that has no devices, and revoke its tokens
      x-roles: [admin, sales]
      responses: &removed {204: {description: Removed}, default: *problem}
  /owner-names:
    get:
      summary: List only the names of owners
      x-roles: [admin, auditor, sales]
      parameters: [*cursor, *limit]
      responses:
        200: {description: Names, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {required: [name], properties: {name: {type: string}}}}}}}}}
        default: *problem
  /owners/{name}/expiring:
    parameters: *named
    get:
      summary: The owner's vouchers, trust anchors and tokens that expire soon
      x-roles: [admin, auditor, owner]
      parameters: [{name: within, in: query, description: "A duration. By default 7d for vouchers, 14d for tokens and 30d for trust anchors", schema: {type: string}}]
      responses:
        200: {description: The report, content: {application/json: {schema: {$ref: "#/components/schemas/Expiring"}}}}
        default: *problem
  /owners/{name}/webhook:
    parameters: *named
    get:
      summary: Show the owner's webhook, and the result of its last delivery
      x-roles: [admin, owner]
      responses:
        200: {description: The webhook, content: {application/json: {schema: {$ref: "#/components/schemas/OwnerWebhook"}}}}
        default: *problem
    put:
      summary: Set the URL that the expiry report is posted to. The "secret" in the response signs each request, and is shown only once
      x-roles: [admin, owner]
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [url], properties: {url: {type: string, maxLength: 1024}, within: {type: string, description: How long before an expiry to warn. A duration such as 30d}}}
      responses:
        200:
          description: The webhook is set
          content: {application/json: {schema: {type: object, required: [url, secret], properties: {url: {type: string}, secret: {type: string}}}}}
        default: *problem
    delete: {summary: Remove the owner's webhook, x-roles: [admin, owner], responses: *removed}
  /tokens/{name}/rotate:
    parameters: *named
    post:
      summary: Give the caller's token, or one that the caller created, a new secret and a later expiry. The old secret stops working immediately
      x-roles: [owner]
      responses:
        200: {description: Rotated, content: {application/json: {schema: {$ref: "#/components/schemas/NewToken"}}}}
        default: *problem
  /trust-anchors:
    get:
      summary: The MASA's trust anchors for vouchers and for TLS, and the public key of its log
      x-roles: [admin, auditor, sales, owner]
      responses:
        200: {description: The trust anchors, content: {application/json: {schema: {$ref: "#/components/schemas/TrustAnchors"}}}}
        default: *problem
  /devices:
    get:
      summary: List devices, sorted by serial number. With expires-within or expired and no search, they are sorted by voucher expiry
      x-roles: [admin, auditor, sales, owner]
      parameters:
        - *search
        - &byOwner {name: owner, in: query, schema: {type: string}}
        - &byProduct {name: product, in: query, schema: {type: string}}
        - &expiresWithin {name: expires-within, in: query, description: "Only devices whose latest voucher expires within this duration. Staff must also give owner. The sales role may not use this filter", schema: {type: string}}
        - &expired {name: expired, in: query, description: "Only devices whose latest voucher has expired. With expires-within, devices that match either filter are listed", schema: {type: boolean}}
        - *cursor
        - *limit
      responses:
        200: {description: Devices, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/ListedDevice"}}}}}}}
        default: *problem
  /devices.csv:
    get:
      summary: Export devices
      x-roles: [admin, auditor, sales, owner]
      parameters: [*search, *byOwner, *byProduct, *expiresWithin, *expired]
      responses: &csv {200: {description: Safe to open in a spreadsheet, content: {text/csv: {}}}, default: *problem}
  /imports:
    post:
      summary: Import a CSV or Excel file, or a bundle of IDevIDs. If any row is invalid, nothing is imported
      x-roles: [admin, sales]
      parameters:
        - *byOwner
        - *byProduct
        - {$ref: "#/components/parameters/encoding"}
        - {$ref: "#/components/parameters/serial-number-column"}
        - {$ref: "#/components/parameters/blocked-column"}
        - {$ref: "#/components/parameters/ignore-columns"}
        - {$ref: "#/components/parameters/allow-odd-serials"}
        - {name: owner-column, in: query, description: "The column's heading, or its number counting from 1", schema: {type: string}}
        - {name: product-column, in: query, description: "The column's heading, or its number counting from 1", schema: {type: string}}
        - {name: idevid-issuer-column, in: query, description: "The column's heading, or its number counting from 1", schema: {type: string}}
        - {name: model-column, in: query, description: "The column's heading, or its number counting from 1", schema: {type: string}}
        - {name: mac-address-column, in: query, description: "The column's heading, or its number counting from 1", schema: {type: string}}
        - {name: endorsement-key-column, in: query, description: "The column's heading, or its number counting from 1", schema: {type: string}}
        - {name: ek-certificate-column, in: query, description: "The column's heading, or its number counting from 1", schema: {type: string}}
        - {name: platform-primary-key-column, in: query, description: "The column's heading, or its number counting from 1", schema: {type: string}}
        - {name: transfer, in: query, description: Allow transferring devices that already have an owner, schema: {type: boolean}}
        - {name: replace-idevids, in: query, schema: {type: boolean}}
        - {name: dry-run, in: query, schema: {type: boolean}}
      requestBody: {description: The file itself, required: true, content: {application/octet-stream: {}}}
      responses:
        200: {description: "How many devices were, or would be, affected", content: {application/json: {schema: {$ref: "#/components/schemas/Import"}}}}
        default: *problem
  /devices/{serial}:
    parameters: &serial [{$ref: "#/components/parameters/serial"}]
    get:
      summary: Show a device, with its "history", "idevid" and "claimed-by"
      x-roles: [admin, auditor, sales, owner]
      parameters: [*byProduct, {name: idevid-issuer, in: query, schema: {type: string}}]
      responses:
        200: {description: The device, content: {application/json: {schema: {$ref: "#/components/schemas/DeviceDetails"}}}}
        default: *problem
  /devices/{serial}/transfer:
    parameters: *serial
    post:
      summary: Record a sale or a resale
      x-roles: [admin, sales]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Alteration"
              required: [to]
              properties:
                to: {type: string}
                from: &from {type: string, description: Refused with 409 unless the device still belongs to this owner}
      responses: &device {200: {description: The device, content: {application/json: {schema: {$ref: "#/components/schemas/Device"}}}}, default: *problem}
  /devices/{serial}/release:
    parameters: *serial
    post:
      summary: Remove a device's owner and its first claim
      x-roles: [admin, sales]
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Alteration", properties: {from: *from}}}}}
      responses: *device
  /devices/{serial}/block:
    parameters: *serial
    post:
      summary: Block a device, so that no voucher is issued for it
      x-roles: [admin, sales]
      requestBody: &alteration {content: {application/json: {schema: {$ref: "#/components/schemas/Alteration"}}}}
      responses: *device
  /devices/{serial}/unblock:
    parameters: *serial
    post: {summary: Unblock a device, x-roles: [admin, sales], requestBody: *alteration, responses: *device}
  /devices/{serial}/stop-renewal:
    parameters: *serial
    post: {summary: Stop the renewal of all of a device's existing vouchers, x-roles: [admin, owner], requestBody: *alteration, responses: *device}
  /devices/{serial}/remove:
    parameters: *serial
    post: {summary: Remove a device record that has had no voucher, x-roles: [admin, sales], requestBody: *alteration, responses: *device}
  /devices/{serial}/history:
    parameters: *serial
    get:
      summary: The history of all records with a serial number, including removed records, oldest first
      x-roles: [admin, auditor, sales]
      parameters: [*cursor, *limit]
      responses:
        200: {description: Events, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/DeviceEvent"}}}}}}}
        default: *problem
  /past-imports:
    get:
      summary: The imports that have changed the inventory, newest first
      x-roles: [admin, auditor, sales]
      parameters: [*cursor, *limit]
      responses:
        200: {description: Imports, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: &PastImport {$ref: "#/components/schemas/PastImport"}}}}}}}
        default: *problem
  /past-imports/{id}/undo:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    post:
      summary: Undo an import. Either every record that it changed is restored, or none is
      x-roles: [admin, sales]
      parameters: [{name: unblock, in: query, description: Needed if the import blocked a device, schema: {type: boolean}}]
      responses: {200: {description: The import, content: {application/json: {schema: *PastImport}}}, default: *problem}
  /devices/{serial}/join:
    parameters: *serial
    post:
      summary: Join this record with a device whose serial number is spelled differently, or that has another CA. Returns the remaining record
      x-roles: [admin, sales]
      requestBody: &pair {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/PossibleMatch"}}}}
      responses: *device
  /devices/{serial}/distinguish:
    parameters: *serial
    post: {summary: Mark this record and a similar device as different devices. Returns that device's own record, x-roles: [admin, sales], requestBody: *pair, responses: *device}
  /orders:
    post:
      summary: Order vouchers without a nonce
      x-roles: [admin, owner]
      parameters: &retry
        - {name: Idempotency-Key, in: header, description: Repeating a request with the same key and body returns the same vouchers, schema: {type: string}}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Order"
              properties:
                pin: *pems
                expires: {type: string, description: "A duration such as 30d, or an RFC 3339 time"}
                revocation-checks: {type: boolean, default: false}
      responses: &results
        200:
          description: For each device a voucher, or its serial-number and an "error"
          content: {application/json: {schema: {$ref: "#/components/schemas/OrderResults"}}}
        default: *problem
  /renewals:
    post:
      summary: Renew each device's newest voucher
      x-roles: [admin, owner]
      parameters: *retry
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Order"}}}}
      responses: *results
  /vouchers:
    get:
      summary: The audit log, newest first
      x-roles: [admin, auditor, owner]
      parameters:
        - &bySerial {name: serial-number, in: query, schema: {type: string}}
        - *byOwner
        - &since {name: since, in: query, schema: {type: string, format: date-time}}
        - &until {name: until, in: query, schema: {type: string, format: date-time}}
        - *cursor
        - *limit
      responses:
        200: {description: Vouchers, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/VoucherRecord"}}}}}}}
        default: *problem
  /vouchers.csv:
    get:
      summary: Export the audit log
      x-roles: [admin, auditor, owner]
      parameters: [*bySerial, *byOwner, *since, *until]
      responses: *csv
  /vouchers/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: One voucher, with its bytes
      x-roles: [admin, auditor, owner]
      responses:
        200: {description: The voucher, content: {application/json: {schema: {$ref: "#/components/schemas/Voucher"}}}}
        default: *problem
  /refusals:
    get:
      summary: Recent refusals, newest first
      x-roles: [admin, auditor]
      parameters: [*bySerial, *cursor, *limit]
      responses:
        200: {description: Refusals, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Refusal"}}}}}}}
        default: *problem
  /groups/{name}:
    parameters: *named
    get:
      summary: An owner's OVGS groups, the root first and each before those below it
      x-roles: [admin, auditor, owner]
      description: A page has up to 100 lines, one for each group and one for each of its roles, delegations and certificates
      parameters: [*cursor, *limit]
      responses:
        200: {description: Groups, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Group"}}}}}}}
        default: *problem
  /changes:
    get:
      summary: Changes of owners, their OVGS groups, products and tokens, newest first
      x-roles: [admin, auditor]
      parameters: [{name: subject, in: query, description: "The name of an owner, product or token", schema: {type: string}}, *cursor, *limit]
      responses:
        200: {description: Changes, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Change"}}}}}}}
        default: *problem
  /activity:
    get:
      summary: Counts of "vouchers" and "refusals", for each of the last 24 hours or 30 days
      x-roles: [admin, auditor]
      parameters: [{name: by, in: query, schema: {type: string, enum: [hour, day]}}]
      responses:
        200: {description: Periods, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Period"}}}}}}}
        default: *problem
  /inspections:
    post:
      summary: Explain a voucher or a request as `masa inspect --json` does, with "checks". Nothing is issued or recorded
      x-roles: [admin, auditor, sales, owner]
      requestBody: {description: The file itself, required: true, content: {application/octet-stream: {}}}
      responses:
        200: {description: The report, content: {application/json: {schema: {$ref: "#/components/schemas/InspectionReport"}}}}
        default: *problem
  /products:
    get:
      summary: List products
      x-roles: [admin, auditor, sales]
      responses:
        200: {description: Products, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Product"}}}}}}}
        default: *problem
  /products/{name}:
    parameters: *named
    get:
      summary: Show a product, with each setting's origin
      x-roles: [admin, auditor, sales]
      responses: &product
        200: {description: The product, content: {application/json: {schema: {$ref: "#/components/schemas/Product"}}}}
        default: *problem
    patch:
      summary: Create or change a product that masa.yaml does not define
      x-roles: [admin]
      requestBody:
        description: A merge patch of a product's settings, as in masa.yaml, with PEM text in place of file names
        content: {application/json: {schema: {type: object, additionalProperties: true}}}
      responses: *product
    delete: {summary: Remove a product that has no devices, x-roles: [admin], responses: *removed}
  /products/{name}/idevid-cas:
    parameters: *named
    post:
      summary: Add IDevID CAs to a product
      x-roles: [admin]
      requestBody: {content: {application/json: {schema: {type: object, properties: {idevid-cas: *pems}}}}}
      responses: *product
  /products/{name}/root:
    parameters: *named
    post:
      summary: Sign a product's vouchers under a root that `masa key create` has written to this node's data directory
      x-roles: [admin]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [key-sha256]
              properties:
                key-sha256: {type: string, description: "The SHA-256 of the root's public key, in hexadecimal"}
                force: {type: boolean, description: "Change the root even if the product has had vouchers or already has its own root"}
      responses: *product
  /log/checkpoint:
    get:
      summary: Bring the Merkle tree up to date and return its signed checkpoint
      x-roles: [admin, auditor]
      responses:
        200: {description: The checkpoint, content: {application/json: {schema: {$ref: "#/components/schemas/Checkpoint"}}}}
        default: *problem
  /log/verification:
    post:
      summary: Verify the whole database against its Merkle tree and checkpoints. If "intact" is false, "fault" describes the problem
      x-roles: [admin, auditor]
      requestBody: {content: {application/json: {schema: {type: object, properties: {checkpoints: {type: array, items: {type: string}}}}}}}
      responses:
        200:
          description: The result
          content: {application/json: {schema: {anyOf: [{$ref: "#/components/schemas/IntactLog"}, {$ref: "#/components/schemas/BrokenLog"}]}}}
        default: *problem
components:
  schemas:
    Certificate:
      type: object
      required: [subject, key-sha256, not-before, not-after, pem]
      properties:
        not-before: {type: string, format: date-time}
        subject: {type: string}
        key-sha256: {type: string, description: In hexadecimal}
        not-after: {type: string, format: date-time}
        pem: {type: string}
    Owner:
      type: object
      required: [name, display-name, aliases, created-at, registrar-url, est-url, est-anchor, anchors]
      properties:
        display-name: {type: [string, "null"]}
        aliases: {type: array, items: {type: string}}
        name: {type: string}
        created-at: {type: string, format: date-time}
        registrar-url: {type: [string, "null"]}
        est-url: {type: [string, "null"]}
        est-anchor: {anyOf: [{$ref: "#/components/schemas/Certificate"}, {type: "null"}]}
        anchors: {type: array, items: {$ref: "#/components/schemas/Certificate"}}
    ChangedOwner:
      $ref: "#/components/schemas/Owner"
      required: [warnings]
      properties:
        warnings: {type: array, items: {type: string}}
    Device:
      type: object
      required: [serial-number, owner, product, idevid-issuer, blocked, has-idevid]
      properties:
        serial-number: {type: string}
        owner: {type: [string, "null"]}
        product: {type: string}
        idevid-issuer: {type: [string, "null"], contentEncoding: base64}
        blocked: {type: boolean}
        has-idevid: {type: boolean}
    ListedDevice:
      $ref: "#/components/schemas/Device"
      required: [latest-voucher]
      properties:
        latest-voucher: {anyOf: [{$ref: "#/components/schemas/LatestVoucher"}, {type: "null"}]}
    LatestVoucher:
      description: The newest voucher without a nonce that was issued to the current owner. Not shown to the sales role
      type: object
      required: [id, issued-at, expires-on, format, expired, expires-soon, renewal-stopped]
      properties:
        id: {type: integer}
        issued-at: {type: string, format: date-time}
        expires-on: {type: string, format: date-time}
        format: {enum: [cms, jws, cose]}
        expired: {type: boolean}
        expires-soon: {type: boolean, description: Whether it expires within 7 days}
        renewal-stopped: {type: boolean, description: "Whether renewal was stopped by stop-renewal, a block or a transfer. If so, the expiry filters do not match the device"}
    Expiring:
      description: The expiry report. This is also the body that is posted to an owner's webhook
      type: object
      required: [owner, time, any, voucher-count, more-vouchers, vouchers, anchors, tokens]
      properties:
        owner: {type: string}
        time: {type: string, format: date-time}
        any: {type: boolean, description: Whether anything expires soon}
        voucher-count: {type: integer, maximum: 1000}
        more-vouchers: {type: boolean, description: Whether more vouchers expire soon than voucher-count shows}
        vouchers:
          description: The 20 vouchers that expire first
          type: array
          items:
            type: object
            required: [id, serial-number, product, idevid-issuer, expires-on]
            properties:
              id: {type: integer}
              serial-number: {type: string}
              product: {type: string}
              idevid-issuer: {type: [string, "null"], contentEncoding: base64}
              expires-on: {type: string, format: date-time}
        anchors:
          type: array
          items:
            type: object
            required: [subject, key-sha256, not-after]
            properties: {subject: {type: string}, key-sha256: {type: string}, not-after: {type: string, format: date-time}}
        tokens:
          type: array
          items: {type: object, required: [name, expires-at], properties: {name: {type: string}, expires-at: {type: string, format: date-time}}}
    OwnerWebhook:
      type: object
      required: [url, within, set-by, delivered-at, fault, stopped]
      properties:
        url: {type: string}
        within: {type: [string, "null"]}
        set-by: {type: [string, "null"], description: "Who set the webhook. An owner sees null if the manufacturer's staff set it"}
        delivered-at: {type: [string, "null"], format: date-time}
        fault: {type: [string, "null"], description: Why the last delivery failed}
        stopped: {type: [string, "null"], description: Why deliveries have stopped}
    TrustAnchors:
      type: object
      required: [voucher-anchors, tls-anchors, log-key]
      properties:
        voucher-anchors:
          type: array
          items:
            $ref: "#/components/schemas/Certificate"
            required: [products]
            properties:
              products: {type: array, items: {type: string}, description: The products whose vouchers are signed under this trust anchor. An owner sees only the products that they have devices of}
        tls-anchors: {type: array, items: {$ref: "#/components/schemas/Certificate"}}
        log-key: {type: string}
    DeviceDetails:
      $ref: "#/components/schemas/ListedDevice"
      required: [idevid, claimed-by, history, earlier-events]
      properties:
        idevid: {anyOf: [{$ref: "#/components/schemas/Certificate"}, {type: "null"}]}
        claimed-by: {type: [string, "null"], description: The key-sha256 of the domain with the first claim}
        earlier-events: {type: integer, description: How many events the history leaves out}
        history: {type: array, description: "The latest 1,000 events, oldest first", items: {$ref: "#/components/schemas/DeviceEvent"}}
    DeviceEvent:
      type: object
      required: [time, action, first-owner, owner, by, note]
      properties:
        time: {type: string, format: date-time}
        action: {type: string}
        first-owner: {type: boolean, description: True if the action is "transferred" and the device had no owner before. The console shows this as "sold"}
        owner: {type: [string, "null"]}
        by: {type: [string, "null"], description: "An owner sees null unless this is the caller, a token that the owner created, or a person who signs in for the owner"}
        note: {type: [string, "null"]}
    Import:
      type: object
      required: [dry-run, added, updated, transferred, first-owner, unchanged, warnings, preview, columns, ignored-columns, ownerless, blocked, import-id]
      properties:
        import-id: {type: [integer, "null"], description: The id for undoing the import; null if nothing was changed}
        columns:
          description: The columns that were read. The heading is null if the file has no header row
          type: array
          items: {type: object, required: [name, heading], properties: {name: {type: string}, heading: {type: [string, "null"]}}}
        ignored-columns: {type: array, items: {type: string}}
        ownerless: {type: integer, description: How many of the file's devices have no owner after the import}
        blocked: {type: integer, description: How many devices the import blocks}
        warnings: {type: array, items: {type: string}}
        dry-run: {type: boolean}
        added: {type: integer}
        updated: {type: integer}
        transferred: {type: integer, description: "How many devices that were already in the inventory get a new owner, including those that had none"}
        first-owner: {type: integer, description: How many of the transferred devices had no owner before}
        unchanged: {type: integer}
        preview: {type: array, items: {$ref: "#/components/schemas/Device"}}
    PastImport:
      type: object
      required: [id, time, by, devices, undone]
      properties:
        id: {type: integer}
        time: {type: string, format: date-time}
        by: {type: string}
        devices: {type: integer, description: How many records it changed}
        undone: {type: boolean}
    Alteration:
      type: object
      properties:
        product: {type: string, description: Needed if several devices have the serial number}
        idevid-issuer: {type: string, description: Needed if several devices of one product have the serial number. In hexadecimal or base64}
        note: {type: string, maxLength: 500}
    PossibleMatch:
      $ref: "#/components/schemas/Alteration"
      required: [device]
      properties:
        device: {type: string, description: The serial number in the device's IDevID}
        device-product: {type: string, description: The device's product. Needed if there are several products}
        device-issuer: {type: string, description: "The key identifier of the device's CA, as the incident gives it"}
    Order:
      type: object
      required: [devices]
      properties:
        owner: {type: string, description: Not needed with an owner's token}
        format: {enum: [cms, jws, cose]}
        devices:
          type: array
          maxItems: 100000
          items:
            description: A serial number, or an object that also gives the product or issuer if several devices have that serial number
            type: [string, object]
            required: [serial-number]
            properties: {serial-number: {type: string}, product: {type: string}, idevid-issuer: {type: string}}
    VoucherRecord:
      type: object
      required: [id, issued-at, serial-number, product, idevid-issuer, owner, assertion, format, nonce, expires-on, domain-id,
                 pinned-key-sha256, requester]
      properties:
        id: {type: integer}
        issued-at: {type: string, format: date-time}
        serial-number: {type: string}
        product: {type: string}
        idevid-issuer: {type: [string, "null"], contentEncoding: base64}
        owner: {type: [string, "null"]}
        assertion: {enum: [verified, logged, proximity, agent-proximity]}
        format: {enum: [cms, jws, cose]}
        nonce: {type: [string, "null"]}
        expires-on: {type: [string, "null"], format: date-time}
        domain-id: {type: string, contentEncoding: base64}
        pinned-key-sha256: {type: string}
        requester: {type: [string, "null"], description: "An owner sees null unless this is the caller, a token that the owner created, or a person who signs in for the owner"}
    Voucher:
      $ref: "#/components/schemas/VoucherRecord"
      required: [voucher]
      properties:
        voucher: {type: string, contentEncoding: base64}
    OrderResults:
      type: object
      required: [results]
      properties:
        results: {type: array, items: {anyOf: [{$ref: "#/components/schemas/OrderedVoucher"}, {$ref: "#/components/schemas/OrderFault"}]}}
    OrderedVoucher:
      $ref: "#/components/schemas/Voucher"
      required: [error, warning]
      properties:
        warning: {type: [string, "null"]}
        error: {type: "null"}
    OrderFault:
      type: object
      required: [serial-number, error, warning]
      properties:
        warning: {type: "null"}
        serial-number: {type: string}
        error: {type: string}
    Refusal:
      type: object
      required: [time, serial-number, check, reason, client]
      properties:
        time: {type: string, format: date-time}
        serial-number: {type: [string, "null"]}
        check: {type: string}
        reason: {type: string}
        client: {type: string}
    Group:
      type: object
      required: [id, description, above, devices, roles, delegations, domain-certs, partial]
      properties:
        partial: {type: boolean, description: Whether part of the group is on another page}
        id: {type: string}
        description: {type: string}
        above: {type: array, items: {type: string}, description: The descriptions of its ancestors from the root down}
        devices: {type: integer, description: How many devices are directly in the group}
        roles:
          type: array
          items:
            $ref: "#/components/schemas/Made"
            required: [token, owner, person, role]
            properties:
              token: {type: string}
              owner: {type: string, description: The owner that the token belongs to}
              person: {type: boolean}
              role: {enum: [admin, assigner, requestor]}
        delegations:
          type: array
          items:
            $ref: "#/components/schemas/Made"
            required: [delegate]
            properties:
              delegate: {type: string, description: "An owner, or * for all"}
        domain-certs:
          type: array
          items:
            $ref: "#/components/schemas/Made"
            required: [id, subject, anchored, expires-at]
            properties:
              id: {type: string}
              subject: {type: string}
              anchored: {type: boolean, description: "Whether it was one of the owner's trust anchors, or issued directly by one, when it was added"}
              expires-at: {type: string, format: date-time}
    Made:
      type: object
      required: [made-at, made-by]
      properties:
        made-at: {type: [string, "null"], format: date-time, description: Null for the role that an owner token has automatically}
        made-by: {type: [string, "null"], description: An owner is not shown the names of the manufacturer's staff}
    Change:
      type: object
      required: [id, time, by, action, subject, detail]
      properties:
        id: {type: integer}
        time: {type: string, format: date-time}
        by: {type: string}
        action: {type: string}
        subject: {type: string}
        detail: {type: string, contentMediaType: application/json, description: The subject's new state}
    Period:
      type: object
      required: [start, vouchers, refusals]
      properties:
        start: {type: string, format: date-time}
        vouchers: {type: integer}
        refusals: {type: integer}
    Product:
      type: object
      required: [name, claim, formats, idevid-cas, signing-certificate, settings]
      properties:
        name: {type: string}
        claim: {enum: [open, first-claim, owner-only]}
        formats: {type: array, items: {enum: [cms, jws, cose]}}
        idevid-cas: {type: array, items: {$ref: "#/components/schemas/Certificate"}}
        signing-certificate: {$ref: "#/components/schemas/Certificate"}
        signing-fault: {type: [string, "null"], description: Why this node cannot sign the product's vouchers}
        settings: {type: array, items: {$ref: "#/components/schemas/Setting"}}
    Checkpoint:
      type: object
      required: [size, root, key, checkpoint]
      properties:
        size: {type: integer}
        root: {type: string, contentEncoding: base64}
        key: {type: string}
        checkpoint: {type: string, description: The signed note}
    IntactLog:
      type: object
      required: [intact, vouchers, events, changes, size, root]
      properties:
        changes: {type: integer}
        intact: {type: boolean, const: true}
        vouchers: {type: integer}
        events: {type: integer}
        size: {type: integer}
        root: {type: string, contentEncoding: base64}
    BrokenLog:
      type: object
      required: [intact, fault]
      properties:
        intact: {type: boolean, const: false}
        fault: {type: string}
    Inspection:
      type: object
      required: [envelope, kind, signature, signatures, algorithm, fields, diagnostic, faults, signer-chain, trust, enclosed]
      properties:
        envelope: {enum: [cms, jws, cose]}
        kind: {enum: [voucher, pledge-request, registrar-request]}
        signature: {enum: [valid, invalid, no-key]}
        signatures: {type: integer}
        algorithm: {type: string}
        fields: {type: object, additionalProperties: true, description: The fields of the voucher or request}
        diagnostic: {type: [string, "null"], description: "For COSE, the payload in CBOR's diagnostic notation"}
        faults: {type: array, items: {type: string}}
        signer-chain: {type: array, items: {$ref: "#/components/schemas/InspectedCertificate"}}
        trust: {anyOf: [{$ref: "#/components/schemas/Trust"}, {type: "null"}]}
        enclosed: {anyOf: [{$ref: "#/components/schemas/Inspection"}, {type: "null"}]}
    InspectionReport:
      $ref: "#/components/schemas/Inspection"
      required: [leaves, enclosed-leaves, checks]
      properties:
        leaves: {type: array, items: {$ref: "#/components/schemas/Leaf"}}
        enclosed-leaves: {type: [array, "null"], items: {$ref: "#/components/schemas/Leaf"}}
        checks: {type: array, items: {$ref: "#/components/schemas/Check"}}
    InspectedCertificate:
      type: object
      required: [subject, issuer, not-before, not-after, key, key-sha256, ca, purposes, alternative-names, domain-id]
      properties:
        subject: {type: string}
        issuer: {type: string}
        not-before: {type: string, format: date-time}
        not-after: {type: string, format: date-time}
        key: {type: string}
        key-sha256: {type: string, contentEncoding: base64}
        ca: {type: boolean}
        purposes: {type: array, items: {type: string}}
        alternative-names: {type: array, items: {type: string}}
        domain-id: {type: string, contentEncoding: base64}
        key-usage: {type: string}
        unknown-key-usage: {type: string}
        serial-number: {type: string}
        idevid-issuer: {type: string, contentEncoding: base64}
        masa-uri: {type: string}
        masa-uri-fault: {type: string}
    Trust:
      type: object
      required: [valid, detail]
      properties:
        valid: {type: boolean}
        detail: {type: string}
    Leaf:
      type: object
      required: [name, value]
      properties:
        name: {type: string}
        value: {type: string}
    Check:
      type: object
      required: [check, title, passed, reason, remedy]
      properties:
        check: {type: string}
        title: {type: string}
        passed: {type: boolean}
        reason: {type: [string, "null"]}
        remedy: {type: [string, "null"]}
