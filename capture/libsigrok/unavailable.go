//go:build !libsigrok || !cgo

package libsigrok

import "github.com/ccbdecode/ccbdecode/capture/trace"

func version() string { return "" }

func scan(string) ([]Device, error) { return nil, ErrUnavailable }

func openDevice(string, Settings) (trace.Source, error) { return nil, ErrUnavailable }

func openFile(string, trace.Frequency) (trace.Source, error) { return nil, ErrUnavailable }
