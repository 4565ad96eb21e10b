-- Times are microseconds since 1970 in UTC. A row is in force from started_at until ended_at, which is
-- 9223372036854775807 while it lasts. Keys are case-folded ids. Kinds: 0 user, 1 group, 2 role.

-- One row. Each write locks it first and moves it forward, which orders all writes.
CREATE TABLE revision (
    pk INTEGER NOT NULL PRIMARY KEY CHECK (pk = 1),
    changed_at INTEGER NOT NULL
) STRICT;

-- Users, groups and roles. A deleted one stays, ended; a new one of the same id is a new row.
CREATE TABLE entries (
    pk INTEGER NOT NULL PRIMARY KEY,
    kind INTEGER NOT NULL CHECK (kind BETWEEN 0 AND 2),
    key TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    email TEXT,
    phone TEXT,
    department TEXT,
    description TEXT,
    password_hash TEXT,
    -- The id, name and email, case-folded.
    search_text TEXT NOT NULL,
    started_at INTEGER NOT NULL,
    ended_at INTEGER NOT NULL,
    UNIQUE (kind, key, ended_at)
) STRICT;

CREATE TABLE former_names (
    entry INTEGER NOT NULL REFERENCES entries,
    ended_at INTEGER NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (entry, ended_at)
) STRICT, WITHOUT ROWID;

-- Grants (the parent is a role) and memberships (it is a group). A change ends a row and starts another.
-- The member's kind and key are repeated here so that the primary key is in listing order.
CREATE TABLE links (
    parent INTEGER NOT NULL REFERENCES entries,
    member_kind INTEGER NOT NULL CHECK (member_kind BETWEEN 0 AND 1),
    member_key TEXT NOT NULL,
    ended_at INTEGER NOT NULL,
    started_at INTEGER NOT NULL,
    member INTEGER NOT NULL REFERENCES entries,
    expires_at INTEGER,
    created_at INTEGER NOT NULL,
    created_by TEXT NOT NULL,
    PRIMARY KEY (parent, member_kind, member_key, ended_at)
) STRICT, WITHOUT ROWID;
CREATE INDEX links_by_member ON links (member, ended_at, started_at, expires_at, parent);
CREATE INDEX links_by_expiry ON links (ended_at, expires_at) WHERE expires_at IS NOT NULL;

CREATE TABLE events (
    pk INTEGER NOT NULL PRIMARY KEY,
    at INTEGER NOT NULL,
    actor TEXT NOT NULL,
    actor_key TEXT NOT NULL,
    action TEXT NOT NULL,
    entry INTEGER NOT NULL REFERENCES entries,
    member INTEGER REFERENCES entries,
    expires_at INTEGER
) STRICT;
CREATE INDEX events_by_time ON events (at);
CREATE INDEX events_by_entry ON events (entry);
CREATE INDEX events_by_member ON events (member) WHERE member IS NOT NULL;

INSERT INTO revision VALUES (1, 0);

-- The built-in roles, in force since the earliest time there is.
WITH built_in (pk, id, name, description) AS (VALUES
    (1, 'Administrator', 'Administrator', 'Manages users, groups, roles and grants'),
    (2, 'APIManager', 'API Manager', 'Manages APIs through their life cycle'),
    (3, 'ApplicationDeveloper', 'Application Developer', 'Builds applications that use APIs'),
    (4, 'GatewayManager', 'Gateway Manager', 'Runs gateways'),
    (5, 'GatewayRuntime', 'Gateway Runtime', 'For the accounts that gateways sign in with'),
    (6, 'PlanManager', 'Plan Manager', 'Manages plans and subscriptions'),
    (7, 'ServiceManager', 'Service Manager', 'Manages backend services')
)
INSERT INTO entries (pk, kind, key, id, name, description, search_text, started_at, ended_at)
SELECT pk, 2, lower(id), id, name, description, lower(id || char(31) || name), -9223372036854775807, 9223372036854775807
FROM built_in;

-- "Role" in ASCII: tells this database from those of other programs.
PRAGMA application_id = 1383033957;
