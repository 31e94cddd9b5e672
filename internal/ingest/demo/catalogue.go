package demo

// product is something that the invented shop sells.
type product struct {
	name, category string
	price, cost    float64 // in euros
	popularity     float64
	winter         float64 // how much more it sells in January, and less in July
}

func products() []product {
	return []product{
		{"Assam breakfast", "Tea", 8.50, 4.10, 9, 0.3},
		{"Earl Grey", "Tea", 9.00, 4.20, 10, 0.2},
		{"Sencha", "Tea", 14.50, 7.60, 6, 0},
		{"Spiced chai", "Tea", 9.50, 4.00, 5, 0.8},
		{"Fruit blend for iced tea", "Tea", 7.50, 2.90, 4, -0.9},
		{"House espresso", "Coffee", 12.90, 7.90, 14, 0.1},
		{"Ethiopian filter", "Coffee", 16.50, 10.40, 7, 0.1},
		{"Decaf", "Coffee", 13.50, 8.80, 3, 0.1},
		{"Cold brew pack", "Coffee", 11.00, 5.50, 4, -0.8},
		{"Dark chocolate", "Sweets", 4.50, 2.20, 8, 0.4},
		{"Shortbread", "Sweets", 5.50, 2.50, 6, 0.2},
		{"Gingerbread", "Sweets", 6.50, 2.80, 3, 0.95},
		{"Stoneware mug", "Tableware", 16.00, 7.00, 4, 0.3},
		{"Glass teapot", "Tableware", 34.00, 17.50, 2, 0.3},
		{"Travel flask", "Tableware", 27.00, 14.00, 2, -0.3},
		{"Hand grinder", "Equipment", 59.00, 41.00, 1.2, 0.1},
		{"Pour-over kettle", "Equipment", 72.00, 53.00, 0.9, 0.2},
		{"Espresso machine", "Equipment", 349.00, 305.00, 0.25, 0.2}, // a discount makes it a loss
	}
}

// customer is an invented person, who always orders from one region.
type customer struct{ name, region string }

// customers are in the order in which they first bought.
func customers() []customer {
	given := []string{
		"Ada", "Amir", "Ana", "Ben", "Chen", "Dara", "Elif", "Emil", "Eva", "Finn", "Hana", "Hugo", "Ida", "Ines", "Ivan", "Jon", "Kai",
		"Lea", "Luca", "Maja", "Malik", "Mei", "Nia", "Noor", "Omar", "Pia", "Ravi", "Rosa", "Sami", "Tess", "Yara",
	}
	family := []string{
		"Adler", "Baker", "Costa", "Dubois", "Eriksen", "Farah", "García", "Haas", "Ito", "Jansen", "Kaya", "Kim", "Lund", "Meyer",
		"Moreau", "Müller", "Nagy", "Novak", "Okafor", "Olsen", "Patel", "Petrov", "Quinn", "Reyes", "Rossi", "Sato", "Silva",
		"Singh", "Smit", "Tran", "Varga", "Vogel", "Walsh", "Weber", "Wolf", "Young", "Zając", "Zhang", "Ziegler", "Zoric",
	}
	regions := []string{"West", "North", "West", "South", "East", "West", "North", "Central", "South", "West", "North"}
	all := make([]customer, len(given)*len(family))
	for i := range all { // the two lengths share no factor, so each pair comes once
		all[i] = customer{name: given[i%len(given)] + " " + family[i%len(family)], region: regions[i%len(regions)]}
	}
	return all
}
