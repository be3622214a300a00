# The endpoints that both servers have. Each server's own document is merged into this one.
# x-roles lists the roles that may call an endpoint. A test checks the roles and the endpoints against the code.
# Another test checks real responses against the schemas. No schema forbids additional fields, since later releases may add some.
openapi: 3.1.0
info:
  version: "1"
servers:
  - url: /api/v1
security:
  - token: []
paths:
  /openapi.json:
    get:
      summary: This document
      x-roles: [admin, auditor, sales, owner]
      responses:
        200: {description: The document, content: {application/json: {schema: {type: object, additionalProperties: true}}}}
        default: &problem {$ref: "#/components/responses/Problem"}
  /whoami:
    get:
      summary: The token's name, role and owner, and the server's address
      x-roles: [admin, auditor, sales, owner]
      responses:
        200: {description: The caller, content: {application/json: {schema: {$ref: "#/components/schemas/Caller"}}}}
        default: *problem
  /settings:
    get:
      summary: List the settings in effect, and where each value comes from
      x-roles: [admin, auditor]
      responses:
        200: {description: Settings, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Setting"}}}}}}}
        default: *problem
  /incidents:
    get:
      summary: List incidents, newest first
      x-roles: [admin, auditor]
      parameters:
        - {name: cleared, in: query, description: "If true, list only cleared incidents. If false, list only open incidents", schema: {type: boolean}}
        - {$ref: "#/components/parameters/cursor"}
        - {$ref: "#/components/parameters/limit"}
      responses:
        200: {description: Incidents, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Incident"}}}}}}}
        default: *problem
  /incidents/{id}:
    parameters: &id [{$ref: "#/components/parameters/id"}]
    get:
      summary: Show an incident
      x-roles: [admin, auditor]
      responses: &incident
        200: {description: The incident, content: {application/json: {schema: {$ref: "#/components/schemas/Incident"}}}}
        default: *problem
  /incidents/{id}/acknowledge:
    parameters: *id
    post: {summary: Acknowledge an incident, x-roles: [admin], responses: *incident}
  /incidents/{id}/diagnose:
    parameters: *id
    post:
      summary: Run diagnostic checks. The response includes root-cause and resolve-suggestion
      x-roles: [admin]
      responses:
        200: {description: The incident, content: {application/json: {schema: {$ref: "#/components/schemas/Diagnosis"}}}}
        default: *problem
  /incidents/{id}/resolve:
    parameters: *id
    post:
      summary: Clear an incident. Returns 409 if it is an ongoing condition and the checks show that it persists
      x-roles: [admin]
      requestBody: {content: {application/json: {schema: {type: object, properties: {resolved: {type: boolean, description: Skip the checks because the problem was fixed elsewhere}}}}}}
      responses: *incident
  /keys:
    get:
      summary: The server's keys, with their certificates and expiry
      x-roles: [admin, auditor]
      responses:
        200: {description: Keys, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Key"}}}}}}}
        default: *problem
  /backup:
    get:
      summary: Download a consistent snapshot of the database, in the dump format that backups use
      x-roles: [admin]
      responses: {200: {description: The dump, content: {application/octet-stream: {}}}, default: *problem}
  /tokens:
    get:
      summary: List tokens. An owner sees only their own tokens
      x-roles: [admin, auditor, owner]
      parameters:
        - {name: owner, in: query, schema: {type: string}}
        - {name: in-force, in: query, description: Leave out expired and revoked tokens, schema: {type: boolean}}
        - {$ref: "#/components/parameters/cursor"}
        - {$ref: "#/components/parameters/limit"}
      responses:
        200: {description: Tokens, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: {$ref: "#/components/schemas/Token"}}}}}}}
        default: *problem
    post:
      summary: Create a token. The secret in the response's "token" field is shown only once
      x-roles: [admin, owner]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name]
              properties:
                name: {type: string, description: "If an owner creates the token, its name is prefixed with the owner's name and a slash"}
                role: {enum: [admin, auditor, sales, owner, ovgs, ovgs-user], description: "Required when an administrator creates the token. An owner can choose owner (the default), ovgs or ovgs-user"}
                owner: {type: [string, "null"], description: "For the roles owner, ovgs and ovgs-user"}
                expires: {type: string, default: 90d, description: A duration such as 90d or an RFC 3339 time}
                fixed-expiry: {type: boolean, description: "If true, rotating the token does not extend its expiry. Defaults to true when staff specify expires"}
      responses:
        201: {description: The new token, content: {application/json: {schema: {$ref: "#/components/schemas/NewToken"}}}}
        default: *problem
    delete:
      summary: Revoke every token that a token or a person created, directly or indirectly, and end that person's sessions
      x-roles: [admin, owner]
      parameters: [{name: made-by, in: query, required: true, schema: {type: string}}]
      responses:
        200:
          description: The names of the revoked tokens that were still active
          content: {application/json: {schema: {type: object, required: [revoked], properties: {revoked: {type: array, items: {type: string}}}}}}
        default: *problem
  /tokens/{name}:
    parameters: [{$ref: "#/components/parameters/name"}]
    delete:
      summary: Revoke a token. If it has the role owner, all tokens that it created, directly or indirectly, are revoked too
      x-roles: [admin, owner]
      responses: {204: {description: Revoked}, default: *problem}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  parameters:
    name: {name: name, in: path, required: true, schema: {type: string}}
    serial: {name: serial, in: path, required: true, description: Percent-encoded, schema: {type: string}}
    id: {name: id, in: path, required: true, schema: {type: integer}}
    cursor: {name: cursor, in: query, description: The previous page's "next", schema: {type: string}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    search: {name: search, in: query, description: "A prefix of the name or serial number, case-insensitive", schema: {type: string}}
    encoding: {name: encoding, in: query, description: The character encoding of a file that is not Unicode, schema: {type: string}}
    serial-number-column: {name: serial-number-column, in: query, description: "The column's heading, or its number counted from 1", schema: {type: string}}
    blocked-column: {name: blocked-column, in: query, description: "The column's heading, or its number counted from 1", schema: {type: string}}
    ignore-columns: {name: ignore-columns, in: query, description: The headings or numbers of the columns to ignore as one row of CSV, schema: {type: string}}
    allow-odd-serials: {name: allow-odd-serials, in: query, description: Accept serial numbers that look like something else, schema: {type: boolean}}
  responses:
    Problem:
      description: An RFC 9457 problem
      content:
        application/problem+json:
          schema:
            type: object
            required: [type, title, status, detail, errors]
            properties:
              type: {type: string}
              status: {type: integer}
              title: {type: [string, "null"]}
              detail: {type: string}
              errors: {type: array, items: {type: string}, description: One line for each invalid row of a file}
  schemas:
    Page:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {type: object}}
        next: {type: [string, "null"]}
    TokenHolder:
      type: object
      required: [name, role, owner]
      properties:
        name: {type: string}
        role: {enum: [admin, auditor, sales, owner, ovgs, ovgs-user]}
        owner: {type: [string, "null"]}
    Caller:
      $ref: "#/components/schemas/TokenHolder"
      required: [server]
      properties:
        server: {type: string, description: The URL at which clients reach this API}
    TokenFacts:
      $ref: "#/components/schemas/TokenHolder"
      required: [made-by, created-at, rotated-at, expires-at, fixed-expiry]
      properties:
        made-by: {type: [string, "null"], description: "The token or person that created this token. Null if that was not recorded, or if the caller is an owner and the manufacturer's staff created the token"}
        created-at: {type: string, format: date-time}
        rotated-at: {type: [string, "null"], format: date-time}
        expires-at: {type: string, format: date-time}
        fixed-expiry: {type: boolean}
    Token:
      $ref: "#/components/schemas/TokenFacts"
      required: [revoked, in-force]
      properties:
        revoked: {type: boolean}
        in-force: {type: boolean}
    NewToken:
      $ref: "#/components/schemas/TokenFacts"
      required: [token, warnings]
      properties:
        token: {type: string}
        warnings: {type: array, items: {type: string}}
    Setting:
      type: object
      required: [key, value, origin]
      properties:
        key: {type: string}
        value: {type: string}
        origin: {type: string}
    Key:
      type: object
      required: [name, type, subject, key-sha256, not-after, expires-soon, file, fault, pem]
      properties:
        name: {type: string, description: The settings section that configures the key}
        type: {type: string, description: "Such as P-256 or ML-DSA-65"}
        subject: {type: string}
        key-sha256: {type: string}
        not-after: {type: string, format: date-time}
        expires-soon: {type: boolean}
        file: {type: [string, "null"], description: The path of the file if one file holds both the key and its certificate chain}
        fault: {type: [string, "null"]}
        pem: {type: string}
    Incident:
      type: object
      required: [incident-id, csn, name, category, type, priority, status, ack-status, source, resources, events, detail,
                 root-cause, resolve-suggestion, occur-time, raise-time, last-updated, ack-time, clear-time]
      properties:
        incident-id: {type: integer}
        csn: {type: integer, description: A sequence number that increases with each change to the incident}
        name: {type: string}
        category: {type: string}
        type: {enum: [fault, potential-risk]}
        priority: {enum: [critical, high, medium, low]}
        status: {enum: [raised, updated, cleared]}
        ack-status: {enum: [acknowledged, unacknowledged]}
        source: {type: string}
        resources: {type: array, items: {type: string}}
        events: {type: integer}
        detail: {type: string}
        root-cause: {type: [string, "null"]}
        resolve-suggestion: {type: string}
        occur-time: {type: string, format: date-time}
        raise-time: {type: string, format: date-time}
        last-updated: {type: string, format: date-time}
        ack-time: {type: [string, "null"], format: date-time}
        clear-time: {type: [string, "null"], format: date-time}
    Diagnosis:
      $ref: "#/components/schemas/Incident"
      required: [persists]
      properties:
        persists: {type: boolean}
