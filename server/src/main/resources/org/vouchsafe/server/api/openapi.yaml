# The routes that both servers have. Each server's own document is merged into this one.
# x-roles says whom a route lets in; a test holds it, and the routes, to the code.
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
      responses: &object
        200: {description: Done, content: {application/json: {schema: {type: object}}}}
        default: &problem {$ref: "#/components/responses/Problem"}
  /whoami:
    get:
      summary: The token's name, role and owner, and the server's address
      x-roles: [admin, auditor, sales, owner]
      responses: *object
  /settings:
    get:
      summary: Each setting in force, with its origin
      x-roles: [admin, auditor]
      responses: &page
        200: {$ref: "#/components/responses/Page"}
        default: *problem
  /incidents:
    get:
      summary: List incidents, newest first
      x-roles: [admin, auditor]
      parameters:
        - {name: cleared, in: query, description: "Only cleared ones, or only open ones", schema: {type: boolean}}
        - {$ref: "#/components/parameters/cursor"}
        - {$ref: "#/components/parameters/limit"}
      responses: *page
  /incidents/{id}:
    parameters: &id [{$ref: "#/components/parameters/id"}]
    get: {summary: Show an incident, x-roles: [admin, auditor], responses: *object}
  /incidents/{id}/acknowledge:
    parameters: *id
    post: {summary: Acknowledge an incident, x-roles: [admin], responses: *object}
  /incidents/{id}/diagnose:
    parameters: *id
    post: {summary: Run checks. The reply has root-cause and resolve-suggestion, x-roles: [admin], responses: *object}
  /incidents/{id}/resolve:
    parameters: *id
    post:
      summary: Clear an incident; 409 if it is a condition that checks still find
      x-roles: [admin]
      requestBody: {content: {application/json: {schema: {type: object, properties: {resolved: {type: boolean, description: Mended elsewhere}}}}}}
      responses: *object
  /keys:
    get:
      summary: The server's keys, with their certificates and expiry
      x-roles: [admin, auditor]
      responses: *page
  /backup:
    get:
      summary: The whole store at one moment, as the dump inside a backup
      x-roles: [admin]
      responses: {200: {description: The dump, content: {application/octet-stream: {}}}, default: *problem}
  /tokens:
    get:
      summary: List tokens
      x-roles: [admin, auditor]
      parameters: [{$ref: "#/components/parameters/cursor"}, {$ref: "#/components/parameters/limit"}]
      responses: *page
    post:
      summary: Make a token. The reply's member "token" is shown this once
      x-roles: [admin]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [name, role]
              properties:
                name: {type: string}
                role: {enum: [admin, auditor, sales, owner]}
                owner: {type: string, description: For the role owner}
                expires: {type: string, default: 90d, description: A span or an RFC 3339 time}
      responses:
        201: {description: Made, content: {application/json: {schema: {type: object, properties: {token: {type: string}}}}}}
        default: *problem
  /tokens/{name}:
    parameters: [{$ref: "#/components/parameters/name"}]
    delete:
      summary: Revoke a token
      x-roles: [admin]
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
    search: {name: search, in: query, description: The start of the name or serial number, schema: {type: string}}
    encoding: {name: encoding, in: query, description: For text that is not Unicode, schema: {type: string}}
  responses:
    Page:
      description: Part of a list
      content: {application/json: {schema: {$ref: "#/components/schemas/Page"}}}
    Problem:
      description: An RFC 9457 problem
      content:
        application/problem+json:
          schema:
            type: object
            properties:
              status: {type: integer}
              title: {type: [string, "null"]}
              detail: {type: string}
              errors: {type: array, items: {type: string}, description: One line for each bad row of a file}
  schemas:
    Page:
      type: object
      properties:
        items: {type: array, items: {type: object}}
        next: {type: [string, "null"]}
