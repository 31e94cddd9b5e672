// Package stepstest holds formulas, comparisons, windows and the other steps of a
// question against a plain reference, over random calendars and in each way that data is read.
package stepstest
