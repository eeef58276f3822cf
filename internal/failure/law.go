// Package failure gives a step's probability as a function of time. A law is held
// in the step's ordinary values, so that every format and store carries it.
package failure

import (
	"fmt"
	"math"
	"slices"

	"espalier/graph"
)

// The attributes of the laws. Rates are per hour, and times in hours.
const (
	Lambda       = "lambda"
	Phases       = "phases"
	RepairRate   = "repair-rate"
	OnDemand     = "on-demand"
	TestInterval = "test-interval"
	FirstTest    = "first-test"
	WeibullScale = "weibull-scale"
	WeibullShape = "weibull-shape"
	WeibullShift = "weibull-shift"
	LogMu        = "lognormal-mu"
	LogSigma     = "lognormal-sigma"
	PerHour      = "probability-per-hour"
	// Share multiplies the law, as for one event of a common-cause group.
	Share = "law-share"
	// MissionTime stands in where a query gives no time.
	MissionTime = "mission-time"
	// ValidAt is the one time for which a step's plain probability was worked out.
	ValidAt = "valid-at"
)

// Kind is the sort of a law.
type Kind int

// The kinds.
const (
	None Kind = iota
	Exponential
	Erlang
	Repairable
	Tested
	Weibull
	LogNormal
	Linear
)

// shapes lists the attributes that each kind needs, and those that it may have.
var shapes = [...]struct{ needs, takes []string }{
	Exponential: {needs: []string{Lambda}},
	Erlang:      {needs: []string{Lambda, Phases}},
	Repairable:  {[]string{Lambda}, []string{RepairRate, OnDemand}},
	Tested:      {[]string{Lambda, TestInterval, FirstTest}, []string{RepairRate}},
	Weibull:     {[]string{WeibullScale, WeibullShape}, []string{WeibullShift}},
	LogNormal:   {needs: []string{LogMu, LogSigma}},
	Linear:      {needs: []string{PerHour}},
}

var parameters = []string{Lambda, Phases, RepairRate, OnDemand, TestInterval, FirstTest, WeibullScale, WeibullShape, WeibullShift, LogMu, LogSigma, PerHour}

// IsAttribute reports whether an attribute belongs to a law.
func IsAttribute(name string) bool {
	return name == Share || name == MissionTime || name == ValidAt || slices.Contains(parameters, name)
}

// Law is a probability over time.
type Law struct {
	Kind   Kind
	Values graph.Values
}

// Of returns the law that some values hold, which is of the kind None if they hold no part of one.
func Of(values graph.Values) (Law, error) {
	var given []string
	for name, v := range values.All() {
		if IsAttribute(name) {
			if err := checkParameter(name, v); err != nil {
				return Law{}, err
			}
		}
		if slices.Contains(parameters, name) {
			given = append(given, name)
		}
	}
	for kind, shape := range shapes {
		lacks := slices.ContainsFunc(shape.needs, func(name string) bool { return !slices.Contains(given, name) })
		exceeds := slices.ContainsFunc(given, func(name string) bool {
			return !slices.Contains(shape.needs, name) && !slices.Contains(shape.takes, name)
		})
		if !lacks && !exceeds {
			return Law{Kind(kind), values}, nil
		}
	}
	return Law{}, fmt.Errorf("no failure law has exactly the values %v", given)
}

func checkParameter(name string, v float64) error {
	const mostPhases = 10_000
	var wanted string
	switch {
	case math.IsInf(v, 0) || math.IsNaN(v):
		wanted = "finite"
	case name == Phases && (v != math.Trunc(v) || v < 1 || v > mostPhases):
		wanted = fmt.Sprint("a whole number from 1 to ", mostPhases)
	case v <= 0 && slices.Contains([]string{TestInterval, WeibullScale, WeibullShape, LogSigma}, name):
		wanted = "above 0"
	case v < 0 && name != LogMu:
		wanted = "0 or more"
	case v > 1 && name == OnDemand:
		wanted = "at most 1"
	default:
		return nil
	}
	return fmt.Errorf("%s must be %s, not %v", name, wanted, v)
}

// Get returns a parameter, or 0 for one that the law may do without.
func (l Law) Get(name string) float64 {
	v, _ := l.Values.Get(name)
	return v
}

// Share returns the factor on the law.
func (l Law) Share() float64 {
	if share, found := l.Values.Get(Share); found {
		return share
	}
	return 1
}

// At returns the law's value at a time. A linear law, or a share, can carry it past 1.
func (l Law) At(t float64) (float64, error) {
	if err := CheckTime(t); err != nil {
		return 0, err
	}
	return l.Share() * l.whole(t), nil
}

// CheckTime returns an error unless t can be a mission time.
func CheckTime(t float64) error {
	if !(t >= 0) || math.IsInf(t, 1) {
		return fmt.Errorf("the time must be finite, and 0 or more, not %v", t)
	}
	return nil
}

// WithMissionTime returns g with that mission time on every step that has a law.
func WithMissionTime(g *graph.Graph, t float64) *graph.Graph {
	return g.WithNotes(func(_ graph.Node, note graph.Note) graph.Note {
		if law, _ := Of(note.Values); law.Kind != None {
			note.Values = note.Values.With(MissionTime, t)
		}
		return note
	})
}

func (l Law) whole(t float64) float64 {
	lambda, mu := l.Get(Lambda), l.Get(RepairRate)
	switch l.Kind {
	case Erlang:
		return erlang(int(l.Get(Phases)), lambda*t)
	case Repairable:
		if rate := lambda + mu; rate > 0 {
			return l.Get(OnDemand)*math.Exp(-rate*t) + lambda/rate*within(rate*t)
		}
		return l.Get(OnDemand)
	case Tested:
		return l.tested(t)
	case Weibull:
		return within(math.Pow(max(0, t-l.Get(WeibullShift))/l.Get(WeibullScale), l.Get(WeibullShape)))
	case LogNormal:
		return math.Erfc((l.Get(LogMu)-math.Log(t))/(l.Get(LogSigma)*math.Sqrt2)) / 2
	case Linear:
		return l.Get(PerHour) * t
	}
	return within(lambda * t)
}

// within is 1 - e^-x, without losing the digits of a small x.
func within(x float64) float64 { return -math.Expm1(-x) }

// erlang sums whichever tail of the Poisson distribution is the smaller.
func erlang(phases int, mean float64) float64 {
	if mean == 0 || math.IsInf(mean, 1) {
		return min(mean, 1)
	}
	term := func(k int) float64 {
		logFactorial, _ := math.Lgamma(float64(k + 1))
		return math.Exp(float64(k)*math.Log(mean) - mean - logFactorial)
	}
	sum := 0.0
	if mean >= float64(phases) {
		for k := range phases {
			sum += term(k)
		}
		return 1 - sum
	}
	for k := phases; sum+term(k) > sum; k++ {
		sum += term(k)
	}
	return sum
}

// tested is for a failure that stays hidden until the next test. Its repair is instant unless it has a rate.
func (l Law) tested(t float64) float64 {
	lambda, interval, first := l.Get(Lambda), l.Get(TestInterval), l.Get(FirstTest)
	if t <= first {
		return within(lambda * t)
	}
	since := math.Mod(t-first, interval)
	if since == 0 {
		since = interval
	}
	mu, slow := l.Values.Get(RepairRate)
	if !slow {
		return within(lambda * since)
	}
	// stillDown is the chance of being down after a while, for a part that began it in repair.
	stillDown := func(while float64) float64 {
		back := mu * while * math.Exp(-min(lambda, mu)*while)
		if gap := math.Abs(mu-lambda) * while; gap > 0 {
			back *= within(gap) / gap
		}
		return 1 - back
	}
	// From one test to the next, the chance of being in repair goes from r to a + b r.
	a := within(lambda * interval)
	b, periods, inRepair := stillDown(interval)-a, math.Round((t-first-since)/interval), within(lambda*first)
	if b < 1 {
		steady := a / (1 - b)
		inRepair = steady + math.Pow(b, periods)*(inRepair-steady)
	}
	return (1-inRepair)*within(lambda*since) + inRepair*stillDown(since)
}
