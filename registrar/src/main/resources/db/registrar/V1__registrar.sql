-- Times are milliseconds since 1970. Constants are spelled as in the API.
-- The placeholder makes PostgreSQL order text by its bytes, as H2 does, so that an index serves a search by prefix.

CREATE TABLE pledge (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  issuer BYTEA NOT NULL, -- identifies the key of the IDevID's CA
  manufacturer VARCHAR(64) NOT NULL,
  state VARCHAR(32) NOT NULL,
  reason VARCHAR NOT NULL,
  ruling VARCHAR(16) NOT NULL, -- the operator's
  request BYTEA, -- our voucher request, kept until the audit log has been fetched with it
  concerns BYTEA, -- a hash of what was wrong with the audit log
  excused BYTEA, -- a hash of concerns that the operator has approved
  admitted_at BIGINT, -- when it last became free to enroll
  first_seen BIGINT NOT NULL,
  updated_at BIGINT NOT NULL,
  PRIMARY KEY (serial, issuer)
);

CREATE INDEX pledge_by_state ON pledge (state, serial);

-- Serial numbers that are admitted without a word from the operator. An empty manufacturer stands for any.
CREATE TABLE listed (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  manufacturer VARCHAR(64) NOT NULL,
  cloud BOOLEAN DEFAULT FALSE NOT NULL, -- it may enroll once with a voucher that it got from its manufacturer
  PRIMARY KEY (serial, manufacturer)
);

CREATE TABLE agent (
  key_id BYTEA PRIMARY KEY,
  name VARCHAR(64) ${bytewise} NOT NULL,
  certificate BYTEA NOT NULL,
  revoked BOOLEAN NOT NULL
);

CREATE TABLE loaded_voucher (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  manufacturer VARCHAR(64) NOT NULL,
  hash BYTEA NOT NULL,
  content BYTEA NOT NULL,
  PRIMARY KEY (serial, manufacturer, hash)
);

CREATE TABLE ldevid (
  number VARCHAR(40) PRIMARY KEY, -- the certificate's own, in hexadecimal
  serial VARCHAR(255) ${bytewise} NOT NULL,
  issuer BYTEA NOT NULL,
  certificate BYTEA NOT NULL,
  requested_subject BYTEA NOT NULL,
  not_after BIGINT NOT NULL,
  revoked_at BIGINT
);
CREATE INDEX ldevid_by_pledge ON ldevid (serial);
CREATE INDEX ldevid_revoked ON ldevid (revoked_at);

${server}
