package acceptance

import "testing"

func TestPaymentsAreNotClassifiedByTheOrdersOfTheirCustomer(t *testing.T) {
	s := serveSQL(t,
		"CREATE TABLE clients (id INTEGER PRIMARY KEY, name TEXT)",
		"CREATE TABLE orders (id INTEGER PRIMARY KEY, placed DATE, status TEXT, client_id INTEGER REFERENCES clients (id))",
		"CREATE TABLE payments (client_id INTEGER REFERENCES clients (id), paid DATE, amount REAL)",
		"INSERT INTO clients VALUES (1, 'Ann'), (2, 'Bo')",
		"INSERT INTO orders VALUES (1, '2022-05-01', 'sent', 1), (2, '2022-05-02', 'void', 1), (3, '2022-05-03', 'sent', 2)",
		"INSERT INTO payments VALUES (1, '2022-05-10', 40), (1, '2022-06-10', 20), (2, '2022-05-11', 7)")
	s.wantValues("/kpi/amount/sum/rank/groups.json?by=client", "Ann 60, Bo 7")
	s.wantText("/kpi/amount/sum/rank/groups.json?by=status", 404, "The classifications are client.")
	s.wantValues("/kpi/orders/sum/rank/groups.json?by=status", "sent 2, void 1")
}

func TestTheLinesOfOrdersGiveRevenue(t *testing.T) {
	s := serveSQL(t,
		"CREATE TABLE Agents (AgentID INTEGER PRIMARY KEY, LastName TEXT, Country TEXT)",
		"CREATE TABLE Orders (OrderID INTEGER PRIMARY KEY, AgentID INTEGER REFERENCES Agents (AgentID), OrderDate DATE, ShipCountry TEXT)",
		"CREATE TABLE OrderLines (OrderID INTEGER REFERENCES Orders (OrderID), Product TEXT, UnitPrice REAL, Quantity INTEGER)",
		"INSERT INTO Agents VALUES (1, 'Dale', 'Chad'), (2, 'Hill', 'Chad'), (3, 'Moor', 'Peru')",
		"INSERT INTO Orders VALUES (1, 1, '2022-05-01', 'Cuba'), (2, 2, '2022-05-01', 'Fiji'), (3, 3, '2022-05-02', 'Fiji')",
		"INSERT INTO OrderLines VALUES (1, 'Bread', 3, 2), (1, 'Jam', 4, 1), (2, 'Bread', 3, 5), (3, 'Jam', 4, 2)")
	s.wantValues("/kpi/revenue/rollup/rank/groups.json?by=product", "Bread 21, Jam 12")
	s.wantValues("/kpi/revenue/rollup/rank/groups.json?by=ship_country", "Fiji 23, Cuba 10")
	s.wantValues("/kpi/revenue/rollup/rank/groups.json?by=agent_country", "Chad 25, Peru 8")
	s.wantText("/kpi/revenue/rollup/rank/groups.json?by=country", 404, "ship_country", "agent_country")
	s.wantText("/kpi/revenue/rollup/rank/groups.svg?by=ship_country", 200, ">Revenue<", "Total by ship country")
}

func TestLabelsAndEmptySummariesAreNoMetrics(t *testing.T) {
	s := serveSQL(t,
		"CREATE TABLE staff (id INTEGER PRIMARY KEY, hired DATE, Extension TEXT, phone TEXT, ReportsTo INTEGER REFERENCES staff (id))",
		"INSERT INTO staff VALUES (1, '2019-02-01', '201', '15550100011', NULL), (2, '2020-06-01', '202', '5550100012', 1), "+
			"(3, '2021-09-01', '305', '15550100013', 1)",
		"CREATE TABLE log (ts INTEGER PRIMARY KEY, wind REAL, hail REAL)",
		"INSERT INTO log VALUES (1584280800, 3.5, NULL), (1584281100, 4, NULL)",
		"CREATE TABLE log_day_hail (ts INTEGER PRIMARY KEY, min REAL, max REAL, sum REAL, count INTEGER)",
		"INSERT INTO log_day_hail VALUES (1584230400, NULL, NULL, 0, 0), (1584316800, NULL, NULL, 0, 0)")
	s.wantCatalog("wind:")
}
