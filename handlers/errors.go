package handlers

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/ops/admission"
	"kpiserver/internal/text/words"
	"kpiserver/model"
	"kpiserver/views"
)

// refusal is an error of the HTTP layer itself. Its detail is shown.
type refusal struct {
	status int
	detail string
}

func forbidden(detail string) error { return &refusal{status: http.StatusForbidden, detail: detail} }

func unauthorized(detail string) error {
	return &refusal{status: http.StatusUnauthorized, detail: detail}
}

func (r *refusal) Error() string { return r.detail }

var errTimeout = errors.New("the time limit has passed")

// statusClientGone is never sent. Logs know it from nginx.
const statusClientGone = 499

func (x *exchange) describe(err error) model.Problem {
	status, detail := x.classify(err)
	p := model.Problem{
		Site: x.site(), Request: x.request, TraceKey: x.trace.Key,
		Status: status, Title: http.StatusText(status), Detail: strings.ToValidUTF8(shorten(detail), "\uFFFD"),
	}
	if problem, ok := errors.AsType[*facets.Problem](err); ok && !x.hides(problem) {
		p.Parameter, p.Instead = problem.Parameter, problem.Instead
	}
	if unfinished, ok := errors.AsType[*dao.Unfinished](err); ok {
		p.Percent = unfinished.Percent()
	}
	return p
}

// hides reports whether a problem would list other keys to someone who has only a share link.
func (x *exchange) hides(problem *facets.Problem) bool {
	return problem.Kind == facets.NotFound && x.user.isGuest()
}

// classify is the one place that maps errors to statuses. The text of an
// unforeseen error can hold SQL or an address, so it is not shown.
func (x *exchange) classify(err error) (status int, detail string) {
	problem, isProblem := errors.AsType[*facets.Problem](err)
	refused, isRefusal := errors.AsType[*refusal](err)
	unfinished, isUnfinished := errors.AsType[*dao.Unfinished](err)
	switch {
	case isProblem && x.hides(problem):
		return http.StatusNotFound, "What this link shows is no longer there. Ask whoever shared it for a new one."
	case isProblem && problem.Kind == facets.NotFound:
		return http.StatusNotFound, problem.Detail
	case isProblem:
		return http.StatusBadRequest, problem.Detail
	case isRefusal:
		return refused.status, refused.detail
	case errors.Is(err, errClientGone) || x.r.Context().Err() != nil:
		return statusClientGone, ""
	case isUnfinished && unfinished.Cause == nil:
		return http.StatusAccepted, fmt.Sprintf("%d%% has been read. This page goes on by itself.", unfinished.Percent()) + outrunAdvice(unfinished)
	case isUnfinished:
		return http.StatusServiceUnavailable, fmt.Sprintf("The reply took more than %s (limits.timeout), with %d%% of its data read. "+
			"That is kept, so try again, or try a shorter range.", words.Duration(x.server.limits.Timeout), unfinished.Percent()) + outrunAdvice(unfinished)
	case errors.Is(err, admission.ErrBusy):
		return http.StatusServiceUnavailable, "The server is busy with large replies (limits.working_memory, limits.waiting). " +
			"Try again in a moment, or ask for less."
	case errors.Is(context.Cause(x.ctx), errTimeout) || errors.Is(err, context.DeadlineExceeded):
		return http.StatusServiceUnavailable, fmt.Sprintf("The reply took more than %s (limits.timeout). "+
			"Try again, or try a shorter range or fewer entities.", words.Duration(x.server.limits.Timeout))
	case errors.Is(err, dao.ErrUnavailable):
		return http.StatusServiceUnavailable, "The database is not answering, and this is not in the cache. Try again in a moment."
	case errors.Is(err, dao.ErrClash):
		return http.StatusInternalServerError, "Two sources have a metric with this key. The server's log names them."
	default:
		return http.StatusInternalServerError, "The server could not make this reply. Its log has the cause, under the trace key."
	}
}

// shorten cuts out the middle of a message that quotes a long value.
func shorten(detail string) string {
	const most = 1000
	if len(detail) <= most {
		return detail
	}
	return strings.ToValidUTF8(detail[:most/2]+" … "+detail[len(detail)-most/2:], "")
}

// fail answers with an error in the type that was asked for, or breaks the
// transfer if it has begun.
func (x *exchange) fail(err error) {
	x.failure = err
	problem := x.describe(err)
	x.problemStatus = problem.Status
	if x.rendering != nil {
		x.rendering.err = err
		return
	}
	if x.streaming {
		panic(http.ErrAbortHandler) // net/http's way to end a response without its last chunk
	}
	if problem.Status == statusClientGone {
		return
	}
	x.w.Header().Set("Cache-Control", "no-store")
	switch problem.Status {
	case http.StatusServiceUnavailable:
		x.w.Header().Set("Retry-After", "5")
	case http.StatusAccepted:
		x.w.Header().Set("Refresh", "1")
	}
	contentType, body := x.explain(problem)
	x.memory.release()
	x.write(problem.Status, contentType, body)
}

func (x *exchange) explain(problem model.Problem) (contentType string, body []byte) {
	if explainer, found := viewFor[views.Explainer](x.server.registry, x.request.Type); found {
		var explained bytes.Buffer
		err := explainer.Explain(&explained, problem)
		if err == nil {
			return x.format().ProblemType(), explained.Bytes()
		}
		x.server.log.ErrorContext(x.ctx, "writing an error failed", "error", err)
	}
	return plainText, fmt.Appendf(nil, "%d %s\n%s\n", problem.Status, problem.Title, problem.Detail)
}

const plainText = "text/plain; charset=utf-8"

func outrunAdvice(unfinished *dao.Unfinished) string {
	if !unfinished.Outrun {
		return ""
	}
	return " But the table takes longer to read than its source's refresh allows: give the source recent, or a longer refresh."
}
