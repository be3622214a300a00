-- The tables that both servers have. Each one's first migration takes them in, so this file never changes.

CREATE TABLE token (
  name VARCHAR(64) ${bytewise} PRIMARY KEY,
  hash BYTEA NOT NULL UNIQUE,
  role VARCHAR(16) NOT NULL,
  owner VARCHAR(64) ${bytewise},
  created_at BIGINT NOT NULL,
  expires_at BIGINT NOT NULL,
  revoked BOOLEAN NOT NULL
);

CREATE TABLE console_session (hash BYTEA PRIMARY KEY, token_hash BYTEA NOT NULL, expires_at BIGINT NOT NULL);

CREATE TABLE incident (
  id BIGINT PRIMARY KEY,
  kind VARCHAR(64) NOT NULL,
  subject VARCHAR NOT NULL,
  open_key VARCHAR UNIQUE, -- kind and subject, until it is cleared
  status VARCHAR(16) NOT NULL,
  events BIGINT NOT NULL,
  changes BIGINT NOT NULL,
  detail VARCHAR NOT NULL,
  resources VARCHAR NOT NULL, -- one to a line
  root_cause VARCHAR,
  remedy VARCHAR,
  occurred_at BIGINT NOT NULL,
  raised_at BIGINT NOT NULL,
  updated_at BIGINT NOT NULL,
  acknowledged_at BIGINT,
  cleared_at BIGINT
);

-- One row, which whoever changes an incident locks.
CREATE TABLE incident_counter (last_id BIGINT NOT NULL);
INSERT INTO incident_counter VALUES (0);
