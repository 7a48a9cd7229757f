package report

import "io"

type Report struct{}

func Read(...string) (*Report, error)     { return nil, nil }
func (*Report) WriteText(io.Writer) error { return nil }
func (*Report) HTML() ([]byte, error)     { return nil, nil }
func (*Report) TimePlot() ([]byte, error) { return nil, nil }
