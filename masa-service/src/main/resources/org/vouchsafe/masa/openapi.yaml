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
      summary: Add an owner. A repeat with the same anchors changes nothing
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
                display-name: &displayName {type: string, maxLength: 200, description: Sales sheets may use it; "none" takes it away}
                aliases: &aliases {type: array, items: {type: string, maxLength: 200}, description: What else sales sheets may call it}
                anchors: &pems {type: [array, string], items: {type: string}, description: PEM certificates}
                registrar-url: &url {type: string, description: For the cloud registrar; "none" takes it away}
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
                remove-anchors: {type: array, items: {type: string}, description: key-sha256 values. One that no anchor has is an error}
      responses: {200: *changedOwner, default: *problem}
    delete:
      summary: Remove an owner that has no devices, and revoke its tokens
      x-roles: [admin, sales]
      responses: &removed {204: {description: Removed}, default: *problem}
  /owner-names:
    get:
      summary: List owners by their names alone
      x-roles: [admin, auditor, sales]
      parameters: [*cursor, *limit]
      responses:
        200: {description: Names, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {required: [name], properties: {name: {type: string}}}}}}}}}
        default: *problem
  /owners/{name}/expiring:
    parameters: *named
    get:
      summary: The owner's vouchers, anchors and tokens that expire soon
      x-roles: [admin, auditor, owner]
      parameters: [{name: within, in: query, description: "A span. By default 7d for vouchers, 14d for tokens and 30d for anchors", schema: {type: string}}]
      responses:
        200: {description: The report, content: {application/json: {schema: {$ref: "#/components/schemas/Expiring"}}}}
        default: *problem
  /owners/{name}/webhook:
    parameters: *named
    get:
      summary: Show the owner's webhook, and how its last post went
      x-roles: [admin, owner]
      responses:
        200: {description: The webhook, content: {application/json: {schema: {$ref: "#/components/schemas/OwnerWebhook"}}}}
        default: *problem
    put:
      summary: Have the report of what expires posted to an address. The reply's "secret" signs the posts, and is shown this once
      x-roles: [admin, owner]
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [url], properties: {url: {type: string, maxLength: 1024}, within: {type: string, description: A span}}}
      responses:
        200:
          description: Set
          content: {application/json: {schema: {type: object, required: [url, secret], properties: {url: {type: string}, secret: {type: string}}}}}
        default: *problem
    delete: {summary: Remove the owner's webhook, x-roles: [admin, owner], responses: *removed}
  /tokens/{name}/rotate:
    parameters: *named
    post:
      summary: Give the caller's token, or one that the caller made, a new secret and a later expiry. The old secret ends at once
      x-roles: [owner]
      responses:
        200: {description: Rotated, content: {application/json: {schema: {$ref: "#/components/schemas/NewToken"}}}}
        default: *problem
  /trust-anchors:
    get:
      summary: The MASA's anchors for vouchers and for TLS, and its log's key
      x-roles: [admin, auditor, sales, owner]
      responses:
        200: {description: The anchors, content: {application/json: {schema: {$ref: "#/components/schemas/TrustAnchors"}}}}
        default: *problem
  /devices:
    get:
      summary: List devices by serial number; or, with expires-within or expired and no search, by that expiry
      x-roles: [admin, auditor, sales, owner]
      parameters:
        - *search
        - &byOwner {name: owner, in: query, schema: {type: string}}
        - &byProduct {name: product, in: query, schema: {type: string}}
        - &expiresWithin {name: expires-within, in: query, description: "A span within which the latest voucher expires. Staff give owner too, and sales may not", schema: {type: string}}
        - &expired {name: expired, in: query, description: "The latest voucher has expired. With expires-within, either", schema: {type: boolean}}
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
      summary: Import a sheet or a bundle of IDevIDs, wholly or not at all
      x-roles: [admin, sales]
      parameters:
        - *byOwner
        - *byProduct
        - {$ref: "#/components/parameters/encoding"}
        - {$ref: "#/components/parameters/serial-number-column"}
        - {$ref: "#/components/parameters/blocked-column"}
        - {$ref: "#/components/parameters/ignore-columns"}
        - {$ref: "#/components/parameters/allow-odd-serials"}
        - {name: owner-column, in: query, description: "A heading, or a column's number from 1", schema: {type: string}}
        - {name: product-column, in: query, description: "A heading, or a column's number from 1", schema: {type: string}}
        - {name: idevid-issuer-column, in: query, description: "A heading, or a column's number from 1", schema: {type: string}}
        - {name: model-column, in: query, description: "A heading, or a column's number from 1", schema: {type: string}}
        - {name: mac-address-column, in: query, description: "A heading, or a column's number from 1", schema: {type: string}}
        - {name: endorsement-key-column, in: query, description: "A heading, or a column's number from 1", schema: {type: string}}
        - {name: ek-certificate-column, in: query, description: "A heading, or a column's number from 1", schema: {type: string}}
        - {name: platform-primary-key-column, in: query, description: "A heading, or a column's number from 1", schema: {type: string}}
        - {name: transfer, in: query, description: Allow taking devices from their owners, schema: {type: boolean}}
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
                from: &from {type: string, description: Refused with 409 unless the device is still this owner's}
      responses: &device {200: {description: The device, content: {application/json: {schema: {$ref: "#/components/schemas/Device"}}}}, default: *problem}
  /devices/{serial}/release:
    parameters: *serial
    post:
      summary: Leave a device without an owner and without a first claim
      x-roles: [admin, sales]
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Alteration", properties: {from: *from}}}}}
      responses: *device
  /devices/{serial}/block:
    parameters: *serial
    post:
      summary: Refuse every voucher for a device
      x-roles: [admin, sales]
      requestBody: &alteration {content: {application/json: {schema: {$ref: "#/components/schemas/Alteration"}}}}
      responses: *device
  /devices/{serial}/unblock:
    parameters: *serial
    post: {summary: Serve a blocked device again, x-roles: [admin, sales], requestBody: *alteration, responses: *device}
  /devices/{serial}/stop-renewal:
    parameters: *serial
    post: {summary: Renew none of a device's vouchers so far, x-roles: [admin, owner], requestBody: *alteration, responses: *device}
  /devices/{serial}/remove:
    parameters: *serial
    post: {summary: Take out a mistaken record that has had no voucher, x-roles: [admin, sales], requestBody: *alteration, responses: *device}
  /devices/{serial}/history:
    parameters: *serial
    get:
      summary: What has happened to the records with a serial number, removed ones too, oldest first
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
      summary: Put back every record that an import changed, or none
      x-roles: [admin, sales]
      parameters: [{name: unblock, in: query, description: Needed if the import blocked a device, schema: {type: boolean}}]
      responses: {200: {description: The import, content: {application/json: {schema: *PastImport}}}, default: *problem}
  /devices/{serial}/join:
    parameters: *serial
    post:
      summary: Say that this record means a device that is spelled otherwise, or has another CA. Gives the record that is left
      x-roles: [admin, sales]
      requestBody: &pair {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/PossibleMatch"}}}}
      responses: *device
  /devices/{serial}/distinguish:
    parameters: *serial
    post: {summary: Say that this record does not mean a device. Gives that device's own record, x-roles: [admin, sales], requestBody: *pair, responses: *device}
  /orders:
    post:
      summary: Order vouchers without a nonce
      x-roles: [admin, owner]
      parameters: &retry
        - {name: Idempotency-Key, in: header, description: A repeat with the same key and body gives the same vouchers, schema: {type: string}}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Order"
              properties:
                pin: *pems
                expires: {type: string, description: "A span such as 30d, or an RFC 3339 time"}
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
      summary: Make or change a product that masa.yaml does not define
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
      summary: Sign a product's vouchers under a root that `masa key create` has put in this node's folder
      x-roles: [admin]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [key-sha256]
              properties:
                key-sha256: {type: string, description: "Of the root's key, in hexadecimal"}
                force: {type: boolean, description: "Even if the product has had vouchers, or has a root of its own"}
      responses: *product
  /log/checkpoint:
    get:
      summary: Bring the Merkle tree up to date and give its signed checkpoint
      x-roles: [admin, auditor]
      responses:
        200: {description: The checkpoint, content: {application/json: {schema: {$ref: "#/components/schemas/Checkpoint"}}}}
        default: *problem
  /log/verification:
    post:
      summary: Check the whole store against its tree and checkpoints. The reply says "intact", or names the "fault"
      x-roles: [admin, auditor]
      requestBody: {content: {application/json: {schema: {type: object, properties: {checkpoints: {type: array, items: {type: string}}}}}}}
      responses:
        200:
          description: The verdict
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
      description: The newest without a nonce that the present owner has had. The role sales sees none
      type: object
      required: [id, issued-at, expires-on, format, expired, expires-soon, renewal-stopped]
      properties:
        id: {type: integer}
        issued-at: {type: string, format: date-time}
        expires-on: {type: string, format: date-time}
        format: {enum: [cms, jws, cose]}
        expired: {type: boolean}
        expires-soon: {type: boolean, description: Within 7 days}
        renewal-stopped: {type: boolean, description: "By stop-renewal, a block or a transfer. No filter by expiry finds it then"}
    Expiring:
      description: Also the body of a post to an owner's webhook
      type: object
      required: [owner, time, any, voucher-count, more-vouchers, vouchers, anchors, tokens]
      properties:
        owner: {type: string}
        time: {type: string, format: date-time}
        any: {type: boolean, description: Whether there is anything to warn of}
        voucher-count: {type: integer, maximum: 1000}
        more-vouchers: {type: boolean, description: Whether there are more than were counted}
        vouchers:
          description: The 20 that expire first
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
        set-by: {type: [string, "null"], description: "To an owner, null for the manufacturer's staff"}
        delivered-at: {type: [string, "null"], format: date-time}
        fault: {type: [string, "null"], description: Why the last post failed}
        stopped: {type: [string, "null"], description: Why nothing is posted}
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
        by: {type: [string, "null"], description: "To an owner, null unless it is the caller, a token that the owner made, or a person who signs in for the owner"}
        note: {type: [string, "null"]}
    Import:
      type: object
      required: [dry-run, added, updated, transferred, first-owner, unchanged, warnings, preview, columns, ignored-columns, ownerless, blocked, import-id]
      properties:
        import-id: {type: [integer, "null"], description: By which to undo it; null if nothing was changed}
        columns:
          description: Those that were read. A list without a header has no heading
          type: array
          items: {type: object, required: [name, heading], properties: {name: {type: string}, heading: {type: [string, "null"]}}}
        ignored-columns: {type: array, items: {type: string}}
        ownerless: {type: integer, description: How many of its devices end with no owner}
        blocked: {type: integer, description: How many it blocks}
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
        product: {type: string, description: If several devices have the serial number}
        idevid-issuer: {type: string, description: Likewise; in hexadecimal or base64}
        note: {type: string, maxLength: 500}
    PossibleMatch:
      $ref: "#/components/schemas/Alteration"
      required: [device]
      properties:
        device: {type: string, description: The serial number in the device's IDevID}
        device-product: {type: string, description: If there are several products}
        device-issuer: {type: string, description: "The key identifier of the device's CA, as the incident gives it"}
    Order:
      type: object
      required: [devices]
      properties:
        owner: {type: string, description: An owner's token needs none}
        format: {enum: [cms, jws, cose]}
        devices:
          type: array
          maxItems: 100000
          items:
            description: A serial number, or an object that also tells twins apart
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
        requester: {type: [string, "null"], description: "To an owner, null unless it is the caller, a token that the owner made, or a person who signs in for the owner"}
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
        partial: {type: boolean, description: Whether it is on another page too}
        id: {type: string}
        description: {type: string}
        above: {type: array, items: {type: string}, description: The descriptions of its ancestors from the root down}
        devices: {type: integer, description: How many are directly in it}
        roles:
          type: array
          items:
            $ref: "#/components/schemas/Made"
            required: [token, owner, person, role]
            properties:
              token: {type: string}
              owner: {type: string, description: The token's}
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
              anchored: {type: boolean, description: "Whether it was an anchor of the owner, or directly under one, when it was added"}
              expires-at: {type: string, format: date-time}
    Made:
      type: object
      required: [made-at, made-by]
      properties:
        made-at: {type: [string, "null"], format: date-time, description: Null for the role that an owner token has by itself}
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
        detail: {type: string, contentMediaType: application/json, description: What it is from then on}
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
        signing-fault: {type: [string, "null"], description: Why this node cannot sign for it}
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
        fields: {type: object, additionalProperties: true, description: The artifact's own leaves}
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
