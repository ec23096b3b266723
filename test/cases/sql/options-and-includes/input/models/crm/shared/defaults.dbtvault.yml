version: 2
prefixes: { table: { sat: s_ } }
