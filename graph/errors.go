package graph

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// The causes of an [Error], for errors.Is. The packages built on this one use them too.
var (
	ErrInvalid      = errors.New("invalid model")
	ErrPortMismatch = errors.New("ports do not match")
	ErrLimit        = errors.New("limit exceeded")
)

// Place says where something was written. Lines and columns count from 1, and
// a part that is not known is zero.
type Place struct {
	File         string
	Line, Column int32
}

// String returns the known parts of p, joined by colons.
func (p Place) String() string {
	var parts []string
	if p.File != "" {
		parts = append(parts, p.File)
	}
	if p.Line > 0 {
		parts = append(parts, strconv.Itoa(int(p.Line)))
		if p.Column > 0 {
			parts = append(parts, strconv.Itoa(int(p.Column)))
		}
	}
	return strings.Join(parts, ":")
}

// Error is a fault in a model or in a request about one, worded for its author.
type Error struct {
	Cause   error
	Place   Place
	Message string
}

// Errorf returns an [Error] with a formatted message.
func Errorf(cause error, place Place, format string, args ...any) error {
	return &Error{Cause: cause, Place: place, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string {
	if place := e.Place.String(); place != "" {
		return place + ": " + e.Message
	}
	return e.Message
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// Warning is something that the author of a model should know, though the work went on.
type Warning struct {
	Place   Place
	Message string
}

// String returns the place and the message.
func (w Warning) String() string { return (&Error{Place: w.Place, Message: w.Message}).Error() }
