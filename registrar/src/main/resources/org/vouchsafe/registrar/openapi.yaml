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
        200: {description: Pledges, content: {application/json: {schema: {$ref: "#/components/schemas/Page", properties: {items: {items: &Pledge {$ref: "#/components/schemas/Pledge"}}}}}}}
        default: &problem {$ref: "#/components/responses/Problem"}
  /pledge-counts:
    get:
      summary: How many pledges are in each state
      x-roles: [admin, auditor]
      responses: &object {200: {description: Done, content: {application/json: {schema: {type: object}}}}, default: *problem}
  /pledges/{serial}:
    parameters: &serial [{$ref: "#/components/parameters/serial"}]
    get:
      summary: Show a pledge, with its "ldevids"
      x-roles: [admin, auditor]
      parameters:
        - &manufacturer {name: manufacturer, in: query, schema: {type: string}}
        - {name: issuer, in: query, schema: {type: string}}
      responses: &pledge {200: {description: The pledge, content: {application/json: {schema: *Pledge}}}, default: *problem}
  /pledges/{serial}/approve:
    parameters: *serial
    post:
      summary: Admit a pledge that is waiting or held, or list one that has not called yet
      x-roles: [admin]
      requestBody: &which
        description: Needed only if several pledges have the serial number
        content: {application/json: {schema: {type: object, properties: {manufacturer: {type: string}, issuer: {type: string}}}}}
      responses: *pledge
  /pledges/{serial}/deny:
    parameters: *serial
    post: {summary: Refuse a pledge from now on and revoke its LDevIDs, x-roles: [admin], requestBody: *which, responses: *pledge}
  /pledges/{serial}/revoke:
    parameters: *serial
    post: {summary: Revoke a pledge's LDevIDs, x-roles: [admin], requestBody: *which, responses: *pledge}
  /imports:
    post:
      summary: Add a sheet of serial numbers to the list, wholly or not at all
      x-roles: [admin]
      parameters:
        - *manufacturer
        - {$ref: "#/components/parameters/encoding"}
        - {name: cloud, in: query, description: Each may enroll once with a cloud registrar's voucher, schema: {type: boolean}}
      requestBody: {description: The file itself, content: {application/octet-stream: {}}}
      responses: *object
  /vouchers:
    post:
      summary: Load vouchers that were ordered in advance, all or none
      x-roles: [admin]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                manufacturer: {type: string, description: Whose devices they are for. Needed if several are trusted}
                vouchers:
                  type: array
                  items: {type: [string, object], properties: {name: {type: string}, voucher: {type: string, contentEncoding: base64}}}
      responses: *object
  /agents:
    get:
      summary: List agents' certificates
      x-roles: [admin, auditor]
      responses: {200: {$ref: "#/components/responses/Page"}, default: *problem}
    post:
      summary: Issue an agent's certificate. The reply has its "chain" and the "registrar" certificate, as PEM
      x-roles: [admin]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [name, csr]
              properties: {name: {type: string}, csr: {type: string, description: PEM or base64}, lifetime: {type: string, default: 7d}}
      responses: {201: {description: Issued, content: {application/json: {schema: {type: object}}}}, default: *problem}
  /agents/{name}:
    parameters: [{$ref: "#/components/parameters/name"}]
    delete: {summary: Revoke an agent, x-roles: [admin], responses: {204: {description: Revoked}, default: *problem}}
components:
  schemas:
    State:
      enum: [awaiting-approval, approved, refused, voucher-sent, voucher-rejected, voucher-accepted, held, admitted, enrolled,
             enrollment-failed, onboarded, revoked, denied, unseen]
    Pledge:
      type: object
      properties:
        serial-number: {type: string}
        manufacturer: {type: string}
        issuer: {type: string}
        state: *State
        reason: {type: string, description: Why it is in that state}
        first-seen: {type: string, format: date-time}
        updated-at: {type: string, format: date-time}
