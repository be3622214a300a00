-- Times are milliseconds since 1970. Constants are spelled as in the API.

CREATE TABLE pledge (
  serial VARCHAR(255) NOT NULL,
  issuer BYTEA NOT NULL, -- identifies the key of the IDevID's CA
  manufacturer VARCHAR(64) NOT NULL,
  state VARCHAR(32) NOT NULL,
  reason VARCHAR NOT NULL,
  ruling VARCHAR(16) NOT NULL, -- the operator's
  request BYTEA, -- our voucher request, kept until the audit log has been fetched with it
  concerns BYTEA, -- a hash of what was wrong with the audit log
  excused BYTEA, -- a hash of concerns that the operator has approved
  first_seen BIGINT NOT NULL,
  updated_at BIGINT NOT NULL,
  PRIMARY KEY (serial, issuer)
);

CREATE TABLE token (
  name VARCHAR(64) PRIMARY KEY,
  hash BYTEA NOT NULL UNIQUE,
  role VARCHAR(16) NOT NULL,
  owner VARCHAR(64),
  created_at BIGINT NOT NULL,
  expires_at BIGINT NOT NULL,
  revoked BOOLEAN NOT NULL
);
