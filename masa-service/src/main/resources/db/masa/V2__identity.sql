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
  subject VARCHAR(64) ${bytewise} NOT NULL,
  detail VARCHAR NOT NULL,
  salt BYTEA NOT NULL
);

-- One row, which whoever adds an admin_event locks. It is not the inventory's, so that no import holds up a revocation.
CREATE TABLE IF NOT EXISTS admin_event_lock (held BOOLEAN PRIMARY KEY);
INSERT INTO admin_event_lock VALUES (TRUE) ON CONFLICT DO NOTHING;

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

-- The root that a product has of its own. The keys are files; a node that lacks them signs nothing for the product.
CREATE TABLE IF NOT EXISTS product_root (
  name VARCHAR(64) ${bytewise} PRIMARY KEY,
  certificates BYTEA NOT NULL -- PEM: the first signing certificate, then the root
);
