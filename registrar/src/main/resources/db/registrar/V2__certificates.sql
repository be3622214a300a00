-- H2 cannot undo a change of tables, so every statement here can be repeated after a crash.

-- The latest changes of incidents, each as the API's JSON, from which every node feeds its RESTCONF subscribers.
CREATE TABLE IF NOT EXISTS incident_change (id BIGINT PRIMARY KEY, incident VARCHAR NOT NULL);

-- One row. Every change of a pledge or a certificate locks it first, on whichever node.
CREATE TABLE IF NOT EXISTS registrar_state (
  single BOOLEAN PRIMARY KEY,
  store_id VARCHAR(36), -- a random UUID
  names_devices BOOLEAN NOT NULL, -- false if it had served before there were profiles, and so keeps the default subject of then
  revocations BIGINT NOT NULL -- rises with every change of what a CRL holds
);
INSERT INTO registrar_state SELECT TRUE, NULL, COUNT(*) = 0, 0 FROM token ON CONFLICT DO NOTHING;

ALTER TABLE pledge ADD COLUMN IF NOT EXISTS findings VARCHAR; -- what was wrong with the audit log, in words
ALTER TABLE pledge ADD COLUMN IF NOT EXISTS carried_request BYTEA; -- names the request that an agent carried for the attempt under way
ALTER TABLE pledge ADD COLUMN IF NOT EXISTS loaded_voucher BYTEA; -- the hash of the loaded voucher of the attempt under way
UPDATE pledge SET findings = reason WHERE state = 'held';

ALTER TABLE loaded_voucher ADD COLUMN IF NOT EXISTS rejected BOOLEAN DEFAULT FALSE NOT NULL;

-- Who made each token, and how far a rotation may extend it, in milliseconds. One from before has a fixed expiry.
ALTER TABLE token ADD COLUMN IF NOT EXISTS made_by VARCHAR;
ALTER TABLE token ADD COLUMN IF NOT EXISTS lifetime BIGINT;
ALTER TABLE token ADD COLUMN IF NOT EXISTS rotated_at BIGINT;
ALTER TABLE token ADD COLUMN IF NOT EXISTS of_former_owner BOOLEAN DEFAULT FALSE NOT NULL;
CREATE INDEX IF NOT EXISTS token_by_maker ON token (made_by);

-- One row, which whoever changes a token locks first.
CREATE TABLE IF NOT EXISTS token_lock (held BOOLEAN PRIMARY KEY);
INSERT INTO token_lock VALUES (TRUE) ON CONFLICT DO NOTHING;

-- Devices that were denied before their first call. An empty manufacturer stands for any.
CREATE TABLE IF NOT EXISTS denial (
  folded VARCHAR(1024) ${bytewise} NOT NULL, -- the serial number in capitals
  manufacturer VARCHAR(64) NOT NULL,
  serial VARCHAR(255) NOT NULL,
  actor VARCHAR NOT NULL,
  denied_at BIGINT NOT NULL,
  PRIMARY KEY (folded, manufacturer)
);

-- Names of the voucher requests and failure reports that agents have carried, so that none is taken twice.
CREATE TABLE IF NOT EXISTS carried_object (name BYTEA PRIMARY KEY);

-- The certificates by which MASAs have known this registrar.
CREATE TABLE IF NOT EXISTS own_certificate (hash BYTEA PRIMARY KEY, certificate BYTEA NOT NULL, last_used BIGINT NOT NULL);

-- Every certificate that a device or an agent was issued. The rows of the table ldevid move here at the first start.
CREATE TABLE IF NOT EXISTS certificate (
  id BIGINT PRIMARY KEY,
  number VARCHAR(130) NOT NULL, -- the certificate's own, in hexadecimal
  ca VARCHAR(16) NOT NULL,
  kind VARCHAR(16) NOT NULL,
  serial VARCHAR(255) ${bytewise} NOT NULL, -- the device's serial number, or the agent's name
  issuer BYTEA NOT NULL, -- as in the table pledge; empty for an agent
  certificate BYTEA NOT NULL,
  key_hash BYTEA NOT NULL,
  requested_subject BYTEA NOT NULL,
  request BYTEA, -- names a request that may be used once
  crl_point VARCHAR,
  issued_at BIGINT NOT NULL,
  renew_by BIGINT NOT NULL, -- from then on it counts as expiring
  not_after BIGINT NOT NULL,
  replaced BOOLEAN NOT NULL, -- the device has a later one
  revoked_at BIGINT,
  reason VARCHAR(32),
  pass_on_at BIGINT, -- when next to tell an upstream CA of the revocation; NULL once it has been told
  UNIQUE (number, ca)
);
CREATE INDEX IF NOT EXISTS certificate_by_holder ON certificate (serial);
CREATE INDEX IF NOT EXISTS certificate_by_key ON certificate (key_hash);
CREATE INDEX IF NOT EXISTS certificate_by_end ON certificate (not_after);
CREATE INDEX IF NOT EXISTS certificate_revoked ON certificate (revoked_at);
CREATE INDEX IF NOT EXISTS certificate_to_pass_on ON certificate (pass_on_at);

-- The distribution points that each CA's certificates name.
CREATE TABLE IF NOT EXISTS crl_point (ca VARCHAR(16) NOT NULL, url VARCHAR(2048) NOT NULL, PRIMARY KEY (ca, url));

-- The record of what the CAs have signed for the OCSP responder: one certificate a day for each CA and node.
CREATE TABLE IF NOT EXISTS responder_certificate (
  number VARCHAR(130) PRIMARY KEY,
  ca VARCHAR(16) NOT NULL,
  certificate BYTEA NOT NULL,
  issued_at BIGINT NOT NULL
);

-- CMP transactions that await a pollReq or a certConf. A device has one at most.
CREATE TABLE IF NOT EXISTS cmp_transaction (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  issuer BYTEA NOT NULL,
  name BYTEA NOT NULL UNIQUE, -- a hash of its signer and its transactionID; also the column request of its certificate
  request BYTEA NOT NULL, -- its first message
  nonce BYTEA NOT NULL, -- the last one that the device was sent
  delivered BOOLEAN NOT NULL,
  expires_at BIGINT NOT NULL,
  PRIMARY KEY (serial, issuer)
);

-- Requests that an upstream CA has deferred. A device or an agent has one at most.
CREATE TABLE IF NOT EXISTS upstream_request (
  holder BYTEA PRIMARY KEY, -- a hash of the subject that it is to get
  key_hash BYTEA NOT NULL,
  reply BYTEA, -- the CA's last CMP message
  carried BYTEA, -- the certificates that came with its first
  ask_at BIGINT NOT NULL
);

-- People who have signed in through an identity provider. An account has one name, for good.
CREATE TABLE IF NOT EXISTS person (
  name VARCHAR(255) PRIMARY KEY,
  account BYTEA NOT NULL UNIQUE, -- the SHA-256 of issuer and subject
  owner VARCHAR(64) -- for whom they last signed in
);

-- A session is a token's, or a person's with the claims that decide their rights.
ALTER TABLE console_session ALTER COLUMN token_hash DROP NOT NULL;
ALTER TABLE console_session ADD COLUMN IF NOT EXISTS person VARCHAR(255);
ALTER TABLE console_session ADD COLUMN IF NOT EXISTS claims VARCHAR;
ALTER TABLE console_session ADD COLUMN IF NOT EXISTS owner VARCHAR(64);

-- What each device is told when it asks by SZTP. The serial number is as the operator gave it, and may be a label.
CREATE TABLE IF NOT EXISTS staged (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  manufacturer VARCHAR(64) NOT NULL,
  contents VARCHAR NOT NULL, -- a line of a few words for each thing that it gets
  has_configuration BOOLEAN NOT NULL,
  size BIGINT NOT NULL, -- of its parts together
  verbose_reports BOOLEAN NOT NULL,
  actor VARCHAR NOT NULL,
  staged_at BIGINT NOT NULL,
  PRIMARY KEY (serial, manufacturer)
);

-- Its conveyed information (RFC 8572 section 6) in JSON, with the template's values filled in. The parts are small, since
-- both stores keep many rows in memory at a time.
CREATE TABLE IF NOT EXISTS staged_part (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  manufacturer VARCHAR(64) NOT NULL,
  number BIGINT NOT NULL,
  content BYTEA NOT NULL,
  PRIMARY KEY (serial, manufacturer, number)
);

-- What a staged device was answered, and what it has reported.
CREATE TABLE IF NOT EXISTS bootstrap_event (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  manufacturer VARCHAR(64) NOT NULL,
  number BIGINT NOT NULL,
  happened_at BIGINT NOT NULL,
  type VARCHAR(32) NOT NULL,
  message VARCHAR NOT NULL,
  host_keys VARCHAR, -- a line for each, as in a known_hosts file without the host
  trust_anchors BYTEA,
  PRIMARY KEY (serial, manufacturer, number)
);
