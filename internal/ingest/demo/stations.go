package demo

// station is an invented ground station, named after a city near it.
type station struct {
	key, name, region, kind string
	latitude, longitude     float64 // whole degrees, for seasons and the time of day
}

// The classifications, and their groups by key.
const (
	africa   = "Africa"
	asia     = "Asia"
	europe   = "Europe"
	northern = "North America"
	oceania  = "Oceania"
	southern = "South America"

	gateway = "Gateway"
	relay   = "Relay"
	outpost = "Outpost"
)

func stations() []station {
	return []station{
		{"accra", "Accra", africa, relay, 6, 0},
		{"cairo", "Cairo", africa, gateway, 30, 31},
		{"cape-town", "Cape Town", africa, gateway, -34, 18},
		{"dakar", "Dakar", africa, relay, 15, -17},
		{"nairobi", "Nairobi", africa, relay, -1, 37},
		{"windhoek", "Windhoek", africa, outpost, -23, 17},

		{"almaty", "Almaty", asia, relay, 43, 77},
		{"bengaluru", "Bengaluru", asia, gateway, 13, 78},
		{"dubai", "Dubai", asia, relay, 25, 55},
		{"hanoi", "Hanoi", asia, relay, 21, 106},
		{"seoul", "Seoul", asia, relay, 38, 127},
		{"singapore", "Singapore", asia, gateway, 1, 104},
		{"tokyo", "Tokyo", asia, gateway, 36, 140},
		{"ulaanbaatar", "Ulaanbaatar", asia, outpost, 48, 107},

		{"athens", "Athens", europe, relay, 38, 24},
		{"berlin", "Berlin", europe, gateway, 53, 13},
		{"krakow", "Kraków", europe, relay, 50, 20},
		{"lisbon", "Lisbon", europe, relay, 39, -9},
		{"london", "London", europe, gateway, 52, 0},
		{"reykjavik", "Reykjavík", europe, outpost, 64, -22},
		{"tromso", "Tromsø", europe, outpost, 70, 19},
		{"zurich", "Zürich", europe, relay, 47, 9},

		{"anchorage", "Anchorage", northern, outpost, 61, -150},
		{"chicago", "Chicago", northern, gateway, 42, -88},
		{"denver", "Denver", northern, relay, 40, -105},
		{"mexico-city", "Mexico City", northern, relay, 19, -99},
		{"miami", "Miami", northern, relay, 26, -80},
		{"montreal", "Montréal", northern, relay, 46, -74},
		{"seattle", "Seattle", northern, gateway, 48, -122},

		{"auckland", "Auckland", oceania, relay, -37, 175},
		{"darwin", "Darwin", oceania, outpost, -12, 131},
		{"perth", "Perth", oceania, relay, -32, 116},
		{"suva", "Suva", oceania, outpost, -18, 178},
		{"sydney", "Sydney", oceania, gateway, -34, 151},

		{"bogota", "Bogotá", southern, relay, 5, -74},
		{"lima", "Lima", southern, relay, -12, -77},
		{"manaus", "Manaus", southern, outpost, -3, -60},
		{"punta-arenas", "Punta Arenas", southern, outpost, -53, -71},
		{"santiago", "Santiago", southern, relay, -33, -71},
		{"sao-paulo", "São Paulo", southern, gateway, -24, -47},
	}
}

// byKind picks the figure for the station's kind.
func (s station) byKind(ofGateway, ofRelay, ofOutpost float64) float64 {
	switch s.kind {
	case gateway:
		return ofGateway
	case relay:
		return ofRelay
	}
	return ofOutpost
}
