// Package sitetest has the tests of the web site as a whole: in a real browser,
// with a crawler, and page by page.
package sitetest
