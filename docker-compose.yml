# Espalier with Neo4j. Choose a password of 8 characters or more, without a slash:
#
#   ESPALIER_NEO4J_PASSWORD=... docker compose up
#
# The sign-in link is in the log of the first start, unless ESPALIER_ADMIN_TOKEN is set.
services:
  neo4j:
    image: neo4j:5.26-community
    environment:
      NEO4J_AUTH: neo4j/${ESPALIER_NEO4J_PASSWORD:?choose a password for Neo4j}
      NEO4J_dbms_usage__report_enabled: "false"
    volumes:
      - neo4j:/data
    healthcheck:
      test: ["CMD-SHELL", "cypher-shell -u neo4j -p \"$${NEO4J_AUTH#neo4j/}\" 'RETURN 1'"]
      interval: 10s
      timeout: 20s
      retries: 30
    restart: unless-stopped

  espalier:
    build: .
    environment:
      ESPALIER_NEO4J: bolt://neo4j:7687
      ESPALIER_NEO4J_USER: neo4j
      ESPALIER_NEO4J_PASSWORD: ${ESPALIER_NEO4J_PASSWORD:?choose a password for Neo4j}
      ESPALIER_ADMIN_TOKEN: ${ESPALIER_ADMIN_TOKEN:-}
    ports:
      - 127.0.0.1:8080:8080
    depends_on:
      neo4j:
        condition: service_healthy
    restart: unless-stopped

volumes:
  neo4j:
