CREATE TABLE sensors (sensor_id INTEGER PRIMARY KEY, label VARCHAR(20), type VARCHAR(20), building VARCHAR(20));
INSERT INTO sensors VALUES (1, 'Hall heat', 'temperature', 'A'), (2, 'Hall damp', 'humidity', 'A'), (3, 'Shed heat', 'temperature', 'B');
CREATE TABLE readings (sensor_id INTEGER, ts BIGINT, value REAL, PRIMARY KEY (sensor_id, ts));
INSERT INTO readings VALUES (1, 1584280800500, 20), (1, 1584280860500, 21), (2, 1584280800500, 55), (3, 1584280800500, 8);
