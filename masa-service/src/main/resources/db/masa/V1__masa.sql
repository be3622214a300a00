-- Times are milliseconds since 1970. Constants are spelled as in the API.
-- The placeholder makes PostgreSQL order text by its bytes, as H2 does, so that an index serves a search by prefix.

-- One row. Whoever writes a voucher locks it, as does a change of the inventory just before it commits, so the two
-- have one order on every node. A change raises the revision.
CREATE TABLE ledger (revision BIGINT NOT NULL, products_revision BIGINT NOT NULL);
INSERT INTO ledger VALUES (0, 0);

-- One row. A change of the inventory locks it first, so that a long import holds up other changes but no voucher.
CREATE TABLE inventory_lock (held BOOLEAN NOT NULL);
INSERT INTO inventory_lock VALUES (TRUE);

CREATE TABLE product (name VARCHAR(64) ${bytewise} PRIMARY KEY, settings VARCHAR NOT NULL);

-- The products that devices refer to, so that one cannot vanish from the settings unnoticed.
CREATE TABLE product_in_use (name VARCHAR(64) ${bytewise} PRIMARY KEY);

-- The CAs that a product had when devices were listed for it without an issuer, so that none moves away from them.
CREATE TABLE ca_in_use (issuer BYTEA PRIMARY KEY, product VARCHAR(64) NOT NULL);

CREATE TABLE owner (
  name VARCHAR(64) ${bytewise} PRIMARY KEY,
  anchors BYTEA NOT NULL,
  created_at BIGINT NOT NULL,
  registrar_url VARCHAR,
  est_url VARCHAR,
  est_anchor BYTEA
);

CREATE TABLE device (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  product VARCHAR(64) NOT NULL,
  issuer BYTEA NOT NULL, -- identifies the key of the IDevID's CA; empty for any CA of the product
  idevid_issuer BYTEA,
  owner VARCHAR(64) ${bytewise},
  blocked BOOLEAN NOT NULL,
  tenure BIGINT NOT NULL, -- only vouchers of the same tenure can be renewed
  idevid BYTEA,
  PRIMARY KEY (serial, product, issuer)
);
CREATE INDEX device_by_owner ON device (owner, serial);

CREATE TABLE device_event (
  id BIGINT PRIMARY KEY,
  happened_at BIGINT NOT NULL,
  serial VARCHAR(255) ${bytewise} NOT NULL,
  product VARCHAR(64) NOT NULL,
  issuer BYTEA NOT NULL,
  action VARCHAR(32) NOT NULL,
  owner VARCHAR(64) ${bytewise},
  actor VARCHAR NOT NULL,
  note VARCHAR,
  salt BYTEA NOT NULL
);
CREATE INDEX device_event_by_serial ON device_event (serial);

CREATE TABLE first_claim (
  serial VARCHAR(255) ${bytewise} NOT NULL,
  issuer BYTEA NOT NULL,
  product VARCHAR(64) NOT NULL,
  domain_key BYTEA NOT NULL,
  PRIMARY KEY (serial, issuer)
);

-- A voucher is stored as its difference from an earlier one for the same domain, which is kept here.
CREATE TABLE template (id VARCHAR(32) PRIMARY KEY, content BYTEA NOT NULL);

CREATE TABLE voucher (
  id BIGINT PRIMARY KEY,
  issued_at BIGINT NOT NULL,
  serial VARCHAR(255) ${bytewise} NOT NULL,
  product VARCHAR(64) NOT NULL,
  issuer BYTEA NOT NULL,
  idevid_issuer BYTEA,
  owner VARCHAR(64) ${bytewise},
  tenure BIGINT NOT NULL,
  assertion VARCHAR(16) NOT NULL,
  format VARCHAR(4) NOT NULL,
  nonce VARCHAR(64),
  expires_on BIGINT,
  domain_id BYTEA NOT NULL,
  pinned_key BYTEA NOT NULL,
  top_key BYTEA NOT NULL,
  requester VARCHAR NOT NULL,
  requester_key BYTEA,
  order_key BYTEA,
  serial_key INTEGER NOT NULL, -- CRC-32 of the serial number: in random order, an index of numbers is far cheaper to keep
  hash BYTEA NOT NULL, -- SHA-256 of the voucher as it was issued
  template VARCHAR(32) NOT NULL,
  packed BYTEA NOT NULL
);
CREATE INDEX voucher_by_serial ON voucher (serial_key);
CREATE INDEX voucher_by_owner ON voucher (owner, id DESC);

-- The Merkle tree over vouchers and device events. Whoever extends it locks this one row.
CREATE TABLE tree (size BIGINT NOT NULL);
INSERT INTO tree VALUES (0);

-- Which records the leaves are: from the position on, those of one kind from first_id to last_id.
CREATE TABLE tree_run (
  kind VARCHAR(16) NOT NULL,
  last_id BIGINT NOT NULL,
  first_id BIGINT NOT NULL,
  position BIGINT NOT NULL,
  PRIMARY KEY (kind, last_id)
);

-- Up to 256 hashes: at level 0 of leaves, at level 1 of 256 leaves each, and so on. The id is level * 2^48 + index.
CREATE TABLE tree_tile (id BIGINT PRIMARY KEY, hashes BYTEA NOT NULL);

CREATE TABLE refusal (
  id BIGINT PRIMARY KEY,
  refused_at BIGINT NOT NULL,
  serial VARCHAR,
  failed_check VARCHAR(32) NOT NULL,
  reason VARCHAR NOT NULL,
  client VARCHAR NOT NULL
);

${server}
