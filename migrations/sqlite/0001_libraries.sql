-- Times are microseconds since 1970, in UTC.

CREATE TABLE users (
  name    TEXT PRIMARY KEY,
  admin   INTEGER NOT NULL,
  created INTEGER NOT NULL
) STRICT;

CREATE TABLE tokens (
  user    TEXT NOT NULL REFERENCES users,
  name    TEXT NOT NULL,
  hash    TEXT NOT NULL UNIQUE,
  created INTEGER NOT NULL,
  PRIMARY KEY (user, name)
) STRICT;

CREATE TABLE libraries (
  name        TEXT PRIMARY KEY,
  description TEXT NOT NULL,
  creator     TEXT NOT NULL,
  created     INTEGER NOT NULL
) STRICT;

CREATE TABLE components (
  name          TEXT PRIMARY KEY,
  library       TEXT NOT NULL REFERENCES libraries,
  kind          TEXT NOT NULL,
  version_count INTEGER NOT NULL
) STRICT;
CREATE INDEX components_by_library ON components (library, kind, name);

CREATE TABLE graphs (
  hash      TEXT PRIMARY KEY,
  structure TEXT NOT NULL -- JSON: nodes in canonical order, inputs, outputs
) STRICT;

CREATE TABLE versions (
  component    TEXT NOT NULL REFERENCES components,
  number       INTEGER NOT NULL,
  operation    TEXT NOT NULL,
  hash         TEXT NOT NULL REFERENCES graphs,
  input_count  INTEGER NOT NULL,
  output_count INTEGER NOT NULL,
  node_count   INTEGER NOT NULL,
  author       TEXT NOT NULL,
  message      TEXT NOT NULL,
  created      INTEGER NOT NULL,
  PRIMARY KEY (component, number),
  UNIQUE (component, operation)
) STRICT;

-- The bulky parts of a version, apart, so that listing versions does not read them.
CREATE TABLE contents (
  component   TEXT NOT NULL,
  number      INTEGER NOT NULL,
  recipe_kind TEXT NOT NULL,
  recipe_text TEXT NOT NULL,
  recipe_values TEXT NOT NULL,
  notes       TEXT NOT NULL, -- JSON: names, labels and values by node
  PRIMARY KEY (component, number),
  FOREIGN KEY (component, number) REFERENCES versions
) STRICT;

CREATE TABLE links (
  component    TEXT NOT NULL,
  number       INTEGER NOT NULL,
  kind         TEXT NOT NULL CHECK (kind IN ('parent', 'uses')),
  position     INTEGER NOT NULL,
  to_component TEXT NOT NULL,
  to_number    INTEGER NOT NULL,
  PRIMARY KEY (component, number, kind, position),
  FOREIGN KEY (component, number) REFERENCES versions,
  FOREIGN KEY (to_component, to_number) REFERENCES versions
) STRICT;

CREATE TABLE heads (
  component TEXT NOT NULL,
  branch    TEXT NOT NULL,
  number    INTEGER NOT NULL,
  PRIMARY KEY (component, branch),
  FOREIGN KEY (component, number) REFERENCES versions
) STRICT;
