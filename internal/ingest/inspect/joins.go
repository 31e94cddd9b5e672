package inspect

import (
	"regexp"
	"slices"
	"strings"
)

// How far references are followed. Four hops lead from a payment to its customer's country.
const (
	mostHops  = 4
	mostJoins = 80
)

var (
	// vagueTerm says nothing until it is known whose it is.
	vagueTerm = regexp.MustCompile(`^(` + placeWords + `|status|type|kind|title|group|class|code|source|level|size|parent|active|method|name)$`)
	// clerkTerm is who typed a row in, or a like trace of the application.
	clerkTerm = regexp.MustCompile(`^(create|write)$|\b(updated|modified|changed|edited|deleted) by\b|\b(content type|attachment|image|session)$`)
)

// join is a table as it is reached from a fact's own, which is the root. One table can be reached in several roles.
type join struct {
	table  *table
	parent *join      // nil for the root
	via    *reference // from the parent's table
	name   string     // what one of its rows is to the fact, in words: "customer", "customer country"
	hops   int
}

// field is a column of a joined table.
type field struct {
	join   *join
	column *column
}

// joinsFrom returns the root and all that it leads to, the nearest first.
func joinsFrom(root *join) []*join {
	joins := []*join{root}
	for i := 0; i < len(joins) && len(joins) < mostJoins; i++ {
		parent := joins[i]
		if parent.hops == mostHops || parent.isCycle() {
			continue
		}
		for _, r := range parent.table.references {
			child := parent.follow(r)
			// A payment's customer is also that of its rental.
			isKnown := slices.ContainsFunc(joins, func(j *join) bool { return j.table == child.table && j.name == child.name })
			// A category's parent is telling, and the superior of whoever took an order is not.
			isBack := child.isCycle() && (child.table != parent.table || parent.isOfStaff())
			if !isKnown && !isBack && !r.target().isCalendar() && !clerkTerm.MatchString(r.column().referent) {
				joins = append(joins, child)
			}
		}
	}
	return joins
}

func (j *join) follow(r *reference) *join {
	return &join{table: r.target(), parent: j, via: r, name: j.qualify(r.role()), hops: j.hops + 1}
}

// role is what the target is to the row that refers to it: "assignee" for assignee_id, and "shipper" for ShipVia.
func (r *reference) role() string {
	c, noun := r.column(), r.target().noun
	role := c.referent
	rivals := filter(c.table.references, func(other *reference) bool { return other.target() == r.target() })
	isOnlyRole := r.target() != c.table && len(rivals) == 1
	if r.leadsToPair() || isOnlyRole && !c.isNamedAsKey() && !strings.HasSuffix(role, " by") {
		return noun
	}
	for word := range strings.FieldsSeq(noun) {
		if strings.HasPrefix(word, role) { // custkey, categ_id
			return word
		}
	}
	if short := strings.TrimSuffix(role, " "+noun); staffNoun.MatchString(short) { // sales_rep_employee_id
		return short
	}
	return role
}

// leadsToPair is true if the target's key is made of references, as that of a supplier's part is.
func (r *reference) leadsToPair() bool {
	return len(r.to) > 1 && r.to[len(r.to)-1].isReference()
}

// isCycle is true if the way from the root has passed the table before.
func (j *join) isCycle() bool {
	for earlier := j.parent; earlier != nil; earlier = earlier.parent {
		if earlier.table == j.table {
			return true
		}
	}
	return false
}

// owner is whose the table's columns are. Those of a customer's address are the customer's.
func (j *join) owner() string {
	if j.parent == nil {
		return ""
	}
	return strings.TrimSpace(placeNoun.ReplaceAllString(j.name, ""))
}

// qualify says whose a column is, where that could be mistaken.
func (j *join) qualify(term string) string {
	isOfParty := partyNoun.MatchString(j.table.noun) || partyNoun.MatchString(j.owner())
	if isOfParty || vagueTerm.MatchString(term) || placeNoun.MatchString(j.table.noun) {
		return j.owned(term)
	}
	return term
}

// owned puts the owner before a term that does not name it.
func (j *join) owned(term string) string {
	owner := j.owner()
	if owner == "" || strings.HasPrefix(term, owner) {
		return term
	}
	if noun := j.table.noun; endsWith(owner, noun) || placeNoun.MatchString(noun) {
		return owner + " " + term
	}
	return owner + " " + strings.TrimPrefix(term, j.table.noun+" ")
}

// isEvent is true of the root, and of the orders and the like that it belongs to.
func (j *join) isEvent() bool {
	return j.parent == nil || j.parent.isEvent() && j.table.couldBeEvents()
}

// isOfStaff is true of those who serve or supply, and of what is reached through them.
func (j *join) isOfStaff() bool {
	return j.parent != nil && (staffNoun.MatchString(j.name) || staffNoun.MatchString(j.table.noun) || j.parent.isOfStaff())
}
