CREATE TABLE teams (id INTEGER PRIMARY KEY, name VARCHAR(20));
INSERT INTO teams VALUES (1, 'Billing'), (2, 'Network');
CREATE TABLE users (id INTEGER PRIMARY KEY, name VARCHAR(20), country VARCHAR(20), mobile BIGINT);
INSERT INTO users VALUES (1, 'Ann', 'Peru', 15550100001), (2, 'Bo', 'Chad', 15550100002), (3, 'Ann', 'Chad', 15550100003);
CREATE TABLE ticket_statuses (id INTEGER PRIMARY KEY, name VARCHAR(20));
INSERT INTO ticket_statuses VALUES (1, 'Open'), (2, 'Solved');
CREATE TABLE tickets (id INTEGER PRIMARY KEY, subject VARCHAR(99), status_id INTEGER, priority INTEGER, team_id INTEGER, requester_id INTEGER, assignee_id INTEGER,
  callback_phone BIGINT, solved_at TIMESTAMP NULL, created_at TIMESTAMP NULL, FOREIGN KEY (requester_id) REFERENCES users (id), FOREIGN KEY (assignee_id) REFERENCES users (id));
INSERT INTO tickets VALUES (1, 'No signal', 1, 1, 2, 1, 2, 15550100001, NULL, '2024-01-01 09:00:00'), (2, 'No signal', 2, 3, 2, 3, NULL, NULL, '2024-01-03 09:00:00', '2024-01-02 09:00:00'),
  (3, 'Wrong bill', 2, 3, 1, 1, 3, NULL, '2024-01-04 09:00:00', '2024-01-02 10:00:00');
CREATE TABLE tags (id INTEGER PRIMARY KEY, name VARCHAR(20));
INSERT INTO tags VALUES (1, 'vip'), (2, 'outage');
CREATE TABLE ticket_tags (ticket_id INTEGER, tag_id INTEGER);
INSERT INTO ticket_tags VALUES (1, 1), (1, 2), (2, 2);
CREATE TABLE time_entries (id INTEGER PRIMARY KEY, ticket_id INTEGER, minutes INTEGER);
INSERT INTO time_entries VALUES (1, 1, 15), (2, 1, 30), (3, 3, 5);
