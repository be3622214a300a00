-- H2 cannot undo a change of tables, so each step here can be repeated after a crash.

-- The latest changes of incidents, each as the API's JSON, from which every node feeds its RESTCONF subscribers.
CREATE TABLE IF NOT EXISTS incident_change (id BIGINT PRIMARY KEY, incident VARCHAR NOT NULL);

-- Finds the serial numbers that could mean a given one. SerialNumbers makes the keys. A device that has had a
-- voucher and has a label is here even if it is not listed, and a row may outlast its record.
CREATE TABLE IF NOT EXISTS serial_index (
  search_key VARCHAR(255) ${bytewise} NOT NULL,
  serial VARCHAR(255) ${bytewise} NOT NULL,
  PRIMARY KEY (search_key, serial)
);

-- Pairs of records that look alike, and that staff have said are two devices.
CREATE TABLE IF NOT EXISTS distinct_device (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  product VARCHAR(64) NOT NULL,
  issuer BYTEA NOT NULL,
  other_serial VARCHAR(255) ${bytewise} NOT NULL,
  other_product VARCHAR(64) NOT NULL,
  other_issuer BYTEA NOT NULL,
  PRIMARY KEY (serial, product, issuer, other_serial, other_product, other_issuer)
);

-- ca_in_use has every IDevID CA that has been trusted, with the product that last served its devices.
ALTER TABLE ca_in_use ADD COLUMN IF NOT EXISTS certificate BYTEA;

-- Each product as it was last recorded, so that a change in the settings file is noticed too.
CREATE TABLE IF NOT EXISTS product_state (
  name VARCHAR(64) ${bytewise} PRIMARY KEY,
  claim VARCHAR(16) NOT NULL,
  description VARCHAR NOT NULL
);

-- Every way in which a product has read serial numbers, other than the default.
CREATE TABLE IF NOT EXISTS serial_rule (
  product VARCHAR(64) NOT NULL,
  attribute VARCHAR(400) NOT NULL,
  pattern VARCHAR(200) NOT NULL,
  PRIMARY KEY (product, attribute, pattern)
);

-- The certificates from a pin up to its owner's anchor, whose revocation a renewal has to check.
CREATE TABLE IF NOT EXISTS pin_chain (
  owner VARCHAR(64) ${bytewise} NOT NULL,
  pin BYTEA NOT NULL, -- the SHA-256 of the certificate, or of a bare key
  certificates BYTEA NOT NULL,
  PRIMARY KEY (owner, pin)
);

CREATE TABLE IF NOT EXISTS admin_event (
  id BIGINT PRIMARY KEY,
  happened_at BIGINT NOT NULL,
  actor VARCHAR NOT NULL,
  action VARCHAR(32) NOT NULL,
  subject VARCHAR(200) ${bytewise} NOT NULL,
  detail VARCHAR NOT NULL,
  salt BYTEA NOT NULL
);

-- One row, which whoever adds an admin_event locks. It is not the inventory's, so that no import holds up a revocation.
CREATE TABLE IF NOT EXISTS admin_event_lock (held BOOLEAN PRIMARY KEY);
INSERT INTO admin_event_lock VALUES (TRUE) ON CONFLICT DO NOTHING;

-- Who made each token, and how far a rotation may extend it, in milliseconds. One from before has a fixed expiry.
ALTER TABLE token ADD COLUMN IF NOT EXISTS made_by VARCHAR;
ALTER TABLE token ADD COLUMN IF NOT EXISTS lifetime BIGINT;
ALTER TABLE token ADD COLUMN IF NOT EXISTS rotated_at BIGINT;
ALTER TABLE token ADD COLUMN IF NOT EXISTS of_former_owner BOOLEAN DEFAULT FALSE NOT NULL;
CREATE INDEX IF NOT EXISTS token_by_maker ON token (made_by);

-- One row, which whoever changes a token locks first.
CREATE TABLE IF NOT EXISTS token_lock (held BOOLEAN PRIMARY KEY);
INSERT INTO token_lock VALUES (TRUE) ON CONFLICT DO NOTHING;

-- The name of a token that an owner makes has the owner's before it.
ALTER TABLE token ALTER COLUMN name SET DATA TYPE VARCHAR(200) ${bytewise};
CREATE INDEX IF NOT EXISTS token_by_owner ON token (owner, name);
UPDATE token SET of_former_owner = TRUE WHERE revoked AND owner IS NOT NULL
  AND NOT EXISTS (SELECT 1 FROM owner o WHERE o.name = token.owner AND o.created_at <= token.created_at);

-- The newest voucher without a nonce in each tenure of an owned device. A tenure is the id of an event, so it names one record.
CREATE TABLE IF NOT EXISTS latest_voucher (
  tenure BIGINT PRIMARY KEY,
  owner VARCHAR(64) ${bytewise} NOT NULL,
  expires_on BIGINT NOT NULL,
  voucher BIGINT NOT NULL
);
INSERT INTO latest_voucher
  SELECT v.tenure, v.owner, v.expires_on, v.id
  FROM (SELECT MAX(id) AS id FROM voucher
        WHERE nonce IS NULL AND expires_on IS NOT NULL AND owner IS NOT NULL AND tenure > 0 GROUP BY tenure) newest
  JOIN voucher v ON v.id = newest.id
  ON CONFLICT DO NOTHING;
CREATE INDEX IF NOT EXISTS latest_voucher_by_expiry ON latest_voucher (owner, expires_on, tenure);
CREATE INDEX IF NOT EXISTS device_by_tenure ON device (tenure);

-- Where an owner has asked to be warned of what expires.
CREATE TABLE IF NOT EXISTS owner_webhook (
  owner VARCHAR(64) ${bytewise} PRIMARY KEY,
  url VARCHAR(1024) NOT NULL,
  secret VARCHAR(64) NOT NULL,
  notice VARCHAR(16), -- a span, as it was given; none for the usual ones
  set_by VARCHAR NOT NULL,
  set_by_owner BOOLEAN NOT NULL,
  due_at BIGINT NOT NULL, -- the node that moves this on makes the post
  delivered_at BIGINT,
  fault VARCHAR
);
CREATE INDEX IF NOT EXISTS owner_webhook_by_due ON owner_webhook (due_at);

-- What sales sheets call an owner. The key is the alias without case and punctuation.
CREATE TABLE IF NOT EXISTS owner_alias (
  alias_key VARCHAR(400) ${bytewise} PRIMARY KEY,
  owner VARCHAR(64) ${bytewise} NOT NULL,
  alias VARCHAR(200) NOT NULL,
  is_display_name BOOLEAN NOT NULL
);
CREATE INDEX IF NOT EXISTS owner_alias_by_owner ON owner_alias (owner);

-- Each import that changed something, with the range of its events, and of those that undid it.
CREATE TABLE IF NOT EXISTS device_import (
  id BIGINT PRIMARY KEY,
  happened_at BIGINT NOT NULL,
  actor VARCHAR NOT NULL,
  first_event BIGINT NOT NULL,
  last_event BIGINT NOT NULL,
  last_voucher BIGINT NOT NULL, -- no voucher up to this one rests on it
  confirmed_serial VARCHAR(255), -- a device whose sale or block has been asked for again
  first_undo_event BIGINT,
  last_undo_event BIGINT
);

-- The later import listed a device that the earlier one had sold or blocked, and left it unchanged.
CREATE TABLE IF NOT EXISTS repeated_import (
  earlier BIGINT NOT NULL,
  later BIGINT NOT NULL,
  PRIMARY KEY (earlier, later)
);

-- A record as it was before an import's event. An event that added its record has no row here.
CREATE TABLE IF NOT EXISTS device_before_import (
  event BIGINT PRIMARY KEY,
  serial VARCHAR(255) NOT NULL,
  product VARCHAR(64) NOT NULL,
  issuer BYTEA NOT NULL,
  idevid_issuer BYTEA,
  owner VARCHAR(64),
  blocked BOOLEAN NOT NULL,
  tenure BIGINT NOT NULL,
  idevid BYTEA
);

-- The steps of an upgrade that SQL cannot take. The server takes each before it serves, and removes its row.
CREATE TABLE IF NOT EXISTS pending_upgrade (step VARCHAR(32) PRIMARY KEY);
INSERT INTO pending_upgrade VALUES ('index-serials'), ('record-owners'), ('record-products'), ('unsign-templates')
  ON CONFLICT DO NOTHING;

-- Set by a node whose last checkpoint the store no longer extends, so that every node stops issuing.
ALTER TABLE tree ADD COLUMN IF NOT EXISTS disputed BOOLEAN DEFAULT FALSE NOT NULL;

-- People who have signed in through an identity provider. An account has one name, for good.
CREATE TABLE IF NOT EXISTS person (
  name VARCHAR(255) PRIMARY KEY,
  account BYTEA NOT NULL UNIQUE, -- the SHA-256 of issuer and subject
  owner VARCHAR(64) -- for whom they last signed in
);
CREATE INDEX IF NOT EXISTS person_by_owner ON person (owner);

-- A session is a token's, or a person's with the claims that decide their rights.
ALTER TABLE console_session ALTER COLUMN token_hash DROP NOT NULL;
ALTER TABLE console_session ADD COLUMN IF NOT EXISTS person VARCHAR(255);
ALTER TABLE console_session ADD COLUMN IF NOT EXISTS claims VARCHAR;
ALTER TABLE console_session ADD COLUMN IF NOT EXISTS owner VARCHAR(64);

-- What OVGS tells of a device beside its name: its model, MAC address and TPM keys, as a CBOR map.
ALTER TABLE device ADD COLUMN IF NOT EXISTS hardware BYTEA;
ALTER TABLE device_before_import ADD COLUMN IF NOT EXISTS hardware BYTEA;

-- OVGS's groups below an owner's root group, which has no row. In these tables, made_by_staff hides a name from owners.
CREATE TABLE IF NOT EXISTS ovgs_group (
  id VARCHAR(80) ${bytewise} PRIMARY KEY,
  owner VARCHAR(64) ${bytewise} NOT NULL,
  parent VARCHAR(80) ${bytewise} NOT NULL,
  ancestors VARCHAR NOT NULL, -- their ids from the root down, between spaces; a group never moves
  description VARCHAR NOT NULL,
  made_at BIGINT NOT NULL,
  made_by VARCHAR NOT NULL,
  made_by_staff BOOLEAN NOT NULL
);
CREATE INDEX IF NOT EXISTS ovgs_group_by_owner ON ovgs_group (owner, parent);

-- The one group that a device is in beside its owner's root.
CREATE TABLE IF NOT EXISTS ovgs_member (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  product VARCHAR(64) NOT NULL,
  issuer BYTEA NOT NULL,
  group_id VARCHAR(80) ${bytewise} NOT NULL,
  PRIMARY KEY (serial, product, issuer)
);
CREATE INDEX IF NOT EXISTS ovgs_member_by_group ON ovgs_member (group_id, serial);

-- A token's role in a group. It counts only while that token is in force.
CREATE TABLE IF NOT EXISTS ovgs_grant (
  owner VARCHAR(64) ${bytewise} NOT NULL, -- the group's
  token VARCHAR(200) ${bytewise} NOT NULL,
  token_owner VARCHAR(64) ${bytewise} NOT NULL,
  group_id VARCHAR(80) ${bytewise} NOT NULL,
  role VARCHAR(16) NOT NULL,
  made_at BIGINT NOT NULL,
  made_by VARCHAR NOT NULL,
  made_by_staff BOOLEAN NOT NULL,
  PRIMARY KEY (owner, token, group_id)
);
CREATE INDEX IF NOT EXISTS ovgs_grant_by_token ON ovgs_grant (token, owner);

-- Another owner's tokens may be given roles in this group and below it.
CREATE TABLE IF NOT EXISTS ovgs_delegation (
  owner VARCHAR(64) ${bytewise} NOT NULL,
  group_id VARCHAR(80) ${bytewise} NOT NULL,
  delegate VARCHAR(64) ${bytewise} NOT NULL, -- an owner, or * for any
  made_at BIGINT NOT NULL,
  made_by VARCHAR NOT NULL,
  made_by_staff BOOLEAN NOT NULL,
  PRIMARY KEY (owner, group_id, delegate)
);

-- What an order over OVGS may pin. It is never an anchor.
CREATE TABLE IF NOT EXISTS ovgs_certificate (
  id VARCHAR(80) ${bytewise} PRIMARY KEY,
  owner VARCHAR(64) ${bytewise} NOT NULL,
  group_id VARCHAR(80) ${bytewise} NOT NULL,
  certificate BYTEA NOT NULL,
  subject VARCHAR NOT NULL,
  revocation_checks BOOLEAN NOT NULL,
  expires_at BIGINT NOT NULL,
  expires_nanos INTEGER NOT NULL, -- of that second, so that a client reads back the very time that it gave
  anchored BOOLEAN NOT NULL, -- it led to an anchor of the owner's when it was added, and so has to go on doing that
  made_at BIGINT NOT NULL,
  made_by VARCHAR NOT NULL,
  made_by_staff BOOLEAN NOT NULL
);
CREATE INDEX IF NOT EXISTS ovgs_certificate_by_group ON ovgs_certificate (owner, group_id);

-- The root that a product has of its own. The keys are files; a node that lacks them signs nothing for the product.
CREATE TABLE IF NOT EXISTS product_root (
  name VARCHAR(64) ${bytewise} PRIMARY KEY,
  certificates BYTEA NOT NULL -- PEM: the first signing certificate, then the root
);

-- The IDevID CAs whose devices had vouchers in a product that the CA has since left. The log names only an IDevID's own issuer.
CREATE TABLE IF NOT EXISTS ca_moved_with_vouchers (issuer BYTEA PRIMARY KEY);
