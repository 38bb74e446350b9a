DROP TABLE planner.sign_in_failures, planner.known_browsers, planner.person_sessions, planner.password_links,
    planner.passwords, planner.people;
DROP FUNCTION planner.journal_person;
ALTER TABLE planner.tokens DROP COLUMN manages_access;

COMMENT ON COLUMN planner.imports.imported_by IS 'The user of the command, or the name of the token.';
COMMENT ON COLUMN planner.changes.changed_by IS 'The user of the command, the name of the token, or the database role.';
COMMENT ON COLUMN planner.changes.name IS
    'Which one: the name of an event or token, an order''s number, a day, a currency, a component or a price break.';
