-- Times are microseconds since 1970, in UTC. A "folded" column is in lower case, for search.

CREATE TABLE users (
  name     TEXT PRIMARY KEY,
  admin    INTEGER NOT NULL,
  disabled INTEGER NOT NULL,
  created  INTEGER NOT NULL
) STRICT;

CREATE TABLE tokens (
  user      TEXT NOT NULL REFERENCES users,
  name      TEXT NOT NULL,
  hash      TEXT NOT NULL UNIQUE,
  read_only INTEGER NOT NULL,
  created   INTEGER NOT NULL,
  expires   INTEGER,
  PRIMARY KEY (user, name)
) STRICT;

CREATE TABLE libraries (
  name        TEXT PRIMARY KEY,
  description TEXT NOT NULL,
  public      INTEGER NOT NULL,
  creator     TEXT NOT NULL,
  created     INTEGER NOT NULL,
  sources     TEXT NOT NULL DEFAULT '' -- names of libraries, separated by spaces
) STRICT;

CREATE TABLE members (
  library TEXT NOT NULL REFERENCES libraries,
  user    TEXT NOT NULL REFERENCES users,
  role    TEXT NOT NULL,
  PRIMARY KEY (library, user)
) STRICT;
CREATE INDEX members_by_user ON members (user);

CREATE TABLE components (
  name               TEXT PRIMARY KEY,
  library            TEXT NOT NULL REFERENCES libraries,
  kind               TEXT NOT NULL,
  version_count      INTEGER NOT NULL,
  archived           INTEGER NOT NULL DEFAULT 0,
  description        TEXT NOT NULL DEFAULT '',
  folded_description TEXT NOT NULL DEFAULT ''
) STRICT;

CREATE TABLE graphs (
  hash          TEXT PRIMARY KEY,
  folded_labels TEXT NOT NULL, -- a JSON list of the steps' labels
  structure     TEXT NOT NULL  -- JSON: nodes in canonical order, inputs, outputs
) STRICT;

CREATE TABLE versions (
  component    TEXT NOT NULL REFERENCES components,
  number       INTEGER NOT NULL,
  kind         TEXT NOT NULL,
  hash         TEXT NOT NULL REFERENCES graphs,
  input_count  INTEGER NOT NULL,
  output_count INTEGER NOT NULL,
  node_count   INTEGER NOT NULL,
  sources      TEXT NOT NULL,
  author       TEXT NOT NULL,
  message      TEXT NOT NULL,
  created      INTEGER NOT NULL,
  operation    TEXT NOT NULL,
  request      TEXT NOT NULL,
  deprecated   TEXT NOT NULL,
  PRIMARY KEY (component, number),
  UNIQUE (component, operation)
) STRICT;

-- The bulky parts of a version, apart, so that listing versions does not read them.
CREATE TABLE contents (
  component     TEXT NOT NULL,
  number        INTEGER NOT NULL,
  recipe_kind   TEXT NOT NULL,
  recipe_text   TEXT NOT NULL,
  recipe_values TEXT NOT NULL,
  notes         TEXT NOT NULL, -- JSON: names, labels and values by node
  PRIMARY KEY (component, number),
  FOREIGN KEY (component, number) REFERENCES versions
) STRICT;

CREATE TABLE links (
  component    TEXT NOT NULL,
  number       INTEGER NOT NULL,
  kind         TEXT NOT NULL CHECK (kind IN ('parent', 'uses', 'origin')),
  position     INTEGER NOT NULL,
  to_component TEXT NOT NULL,
  to_number    INTEGER NOT NULL,
  PRIMARY KEY (component, number, kind, position),
  FOREIGN KEY (component, number) REFERENCES versions,
  FOREIGN KEY (to_component, to_number) REFERENCES versions
) STRICT;
CREATE INDEX links_by_target ON links (to_component, to_number, kind);

-- Branches and tags.
CREATE TABLE pointers (
  component TEXT NOT NULL,
  name      TEXT NOT NULL,
  tag       INTEGER NOT NULL,
  number    INTEGER NOT NULL,
  PRIMARY KEY (component, name),
  FOREIGN KEY (component, number) REFERENCES versions
) STRICT;

CREATE TABLE events (
  log     TEXT NOT NULL, -- a library's name, or empty for the server's own
  number  INTEGER NOT NULL,
  kind    TEXT NOT NULL,
  actor   TEXT NOT NULL,
  subject TEXT NOT NULL,
  detail  TEXT NOT NULL,
  time    INTEGER NOT NULL,
  PRIMARY KEY (log, number)
) STRICT;
