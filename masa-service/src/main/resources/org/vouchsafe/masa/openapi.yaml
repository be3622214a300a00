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
        content:
          application/json:
            schema:
              type: object
              required: [name, anchors]
              properties:
                name: {type: string}
                anchors: &pems {type: [array, string], items: {type: string}, description: PEM certificates}
                registrar-url: &url {type: string, description: For the cloud registrar; "none" takes it away}
                est-url: *url
                est-anchor: *pems
      responses:
        201: &owner {description: The owner, content: {application/json: {schema: *Owner}}}
        default: *problem
  /owners/{name}:
    parameters: &named [{$ref: "#/components/parameters/name"}]
    get:
      summary: Show an owner
      x-roles: [admin, auditor, sales, owner]
      responses: {200: *owner, default: *problem}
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
                registrar-url: *url
                est-url: *url
                est-anchor: *pems
                remove-anchors: {type: array, items: {type: string}, description: key-sha256 values}
      responses: {200: *owner, default: *problem}
    delete:
      summary: Remove an owner that has no devices, and revoke its tokens
      x-roles: [admin, sales]
      responses: &removed {204: {description: Removed}, default: *problem}
  /devices:
    get:
      summary: List devices by serial number
      x-roles: [admin, auditor, sales, owner]
      parameters:
        - *search
        - &byOwner {name: owner, in: query, schema: {type: string}}
        - &byProduct {name: product, in: query, schema: {type: string}}
        - *cursor
        - *limit
      responses:
        200: {description: Devices, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: &Device {$ref: "#/components/schemas/Device"}}}}}}}
        default: *problem
  /devices.csv:
    get:
      summary: Export devices
      x-roles: [admin, auditor, sales, owner]
      parameters: [*search, *byOwner, *byProduct]
      responses: &csv {200: {description: Safe to open in a spreadsheet, content: {text/csv: {}}}, default: *problem}
  /imports:
    post:
      summary: Import a sheet or a bundle of IDevIDs, wholly or not at all
      x-roles: [admin, sales]
      parameters:
        - *byOwner
        - *byProduct
        - {$ref: "#/components/parameters/encoding"}
        - {name: transfer, in: query, description: Allow taking devices from their owners, schema: {type: boolean}}
        - {name: replace-idevids, in: query, schema: {type: boolean}}
        - {name: dry-run, in: query, schema: {type: boolean}}
      requestBody: {description: The file itself, content: {application/octet-stream: {}}}
      responses:
        200:
          description: How many devices were, or would be, affected
          content:
            application/json:
              schema:
                type: object
                properties:
                  added: {type: integer}
                  updated: {type: integer}
                  transferred: {type: integer}
                  unchanged: {type: integer}
                  preview: {type: array, items: *Device}
        default: *problem
  /devices/{serial}:
    parameters: &serial [{$ref: "#/components/parameters/serial"}]
    get:
      summary: Show a device, with its "history", "idevid" and "claimed-by"
      x-roles: [admin, auditor, sales, owner]
      parameters: [*byProduct, {name: idevid-issuer, in: query, schema: {type: string}}]
      responses: &device {200: {description: The device, content: {application/json: {schema: *Device}}}, default: *problem}
  /devices/{serial}/transfer:
    parameters: *serial
    post:
      summary: Record a sale or a resale
      x-roles: [admin, sales]
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Alteration"
              required: [to]
              properties:
                to: {type: string}
                from: &from {type: string, description: Refused with 409 unless the device is still this owner's}
      responses: *device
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
  /orders:
    post:
      summary: Order vouchers without a nonce
      x-roles: [admin, owner]
      parameters: &retry
        - {name: Idempotency-Key, in: header, description: A repeat with the same key and body gives the same vouchers, schema: {type: string}}
      requestBody:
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
          content: {application/json: {schema: {type: object, properties: {results: {type: array, items: &Voucher {$ref: "#/components/schemas/Voucher"}}}}}}
        default: *problem
  /renewals:
    post:
      summary: Renew each device's newest voucher
      x-roles: [admin, owner]
      parameters: *retry
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Order"}}}}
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
        200: {description: Vouchers, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: *Voucher}}}}}}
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
      responses: {200: {description: The voucher, content: {application/json: {schema: *Voucher}}}, default: *problem}
  /refusals:
    get:
      summary: Recent refusals, newest first
      x-roles: [admin, auditor]
      parameters: [*bySerial, *cursor, *limit]
      responses: &page {200: {$ref: "#/components/responses/Page"}, default: *problem}
  /activity:
    get:
      summary: Counts of "vouchers" and "refusals", for each of the last 24 hours or 30 days
      x-roles: [admin, auditor]
      parameters: [{name: by, in: query, schema: {type: string, enum: [hour, day]}}]
      responses: *page
  /inspections:
    post:
      summary: Explain a voucher or a request as `masa inspect --json` does, with "checks". Nothing is issued or recorded
      x-roles: [admin, auditor, sales, owner]
      requestBody: {description: The file itself, content: {application/octet-stream: {}}}
      responses: {200: {description: Done, content: {application/json: {schema: {type: object}}}}, default: *problem}
  /products:
    get: {summary: List products, x-roles: [admin, auditor, sales], responses: *page}
  /products/{name}:
    parameters: *named
    get:
      summary: Show a product, with each setting's origin
      x-roles: [admin, auditor, sales]
      responses: &object {200: {description: Done, content: {application/json: {schema: {type: object}}}}, default: *problem}
    patch:
      summary: Make or change a product that masa.yaml does not define
      x-roles: [admin]
      requestBody:
        description: A merge patch of a product's settings, as in masa.yaml, with PEM text in place of file names
        content: {application/json: {schema: {type: object}}}
      responses: *object
    delete: {summary: Remove a product that has no devices, x-roles: [admin], responses: *removed}
  /products/{name}/idevid-cas:
    parameters: *named
    post:
      summary: Add IDevID CAs to a product
      x-roles: [admin]
      requestBody: {content: {application/json: {schema: {type: object, properties: {idevid-cas: *pems}}}}}
      responses: *object
  /log/checkpoint:
    get: {summary: Bring the Merkle tree up to date and give its signed checkpoint, x-roles: [admin, auditor], responses: *object}
  /log/verification:
    post:
      summary: Check the whole store against its tree and checkpoints. The reply says "intact", or names the "fault"
      x-roles: [admin, auditor]
      requestBody: {content: {application/json: {schema: {type: object, properties: {checkpoints: {type: array, items: {type: string}}}}}}}
      responses: *object
components:
  schemas:
    Owner:
      type: object
      properties:
        name: {type: string}
        created-at: {type: string, format: date-time}
        registrar-url: {type: [string, "null"]}
        est-url: {type: [string, "null"]}
        est-anchor: {type: [object, "null"]}
        anchors:
          type: array
          items: {type: object, properties: {subject: {type: string}, key-sha256: {type: string}, not-after: {type: string}, pem: {type: string}}}
    Device:
      type: object
      properties:
        serial-number: {type: string}
        owner: {type: [string, "null"]}
        product: {type: string}
        idevid-issuer: {type: [string, "null"], contentEncoding: base64}
        blocked: {type: boolean}
        has-idevid: {type: boolean}
    Alteration:
      type: object
      properties:
        product: {type: string, description: If several devices have the serial number}
        idevid-issuer: {type: string, description: Likewise; in hexadecimal or base64}
        note: {type: string, maxLength: 500}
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
            properties: {serial-number: {type: string}, product: {type: string}, idevid-issuer: {type: string}}
    Voucher:
      type: object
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
        requester: {type: [string, "null"], description: "To an owner, null for any token but the one that asks"}
        voucher: {type: string, contentEncoding: base64, description: Absent from lists}
        error: {type: [string, "null"]}
