package report

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestReport(t *testing.T) {
	var files []string
	for _, file := range [][2]string{
		{"1.jsonl", `{"theory":"t","theorem":"a","status":"proved","seconds":0.5,"steps":2,"strategy":"nh","proof":"<script>x</script>"}`},
		{"2.jsonl", `{"theory":"t","theorem":"b","status":"timeout","seconds":5,"nodes":9,"tactics_tried":20,"strategy":"nh",` +
			`"tactic_seconds":4,"prediction_seconds":0.75}` + "\n" + `{"theory":"u","theorem":"c","status":"proved","seconds":2.5,"steps":4,"strategy":"nh"}`},
		{"peer.tsv", "# theory\nt\ta\ttimeout\t5.1\nt\tb\tproved\t1.5\nu\tc\tproved\t0.25\n"},
	} {
		files = append(files, filepath.Join(t.TempDir(), file[0]))
		if err := os.WriteFile(files[len(files)-1], []byte(file[1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	r, err := Read(files...)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := r.WriteText(&out); err != nil {
		t.Fatal(err)
	}
	text := regexp.MustCompile(` +`).ReplaceAllString(out.String(), " ")
	for _, row := range []string{
		"nh – 3 2 66.7% 33.3% 0 1.50 s 1.50 s 3.00", "peer – 3 2 66.7% 33.3% 0 0.88 s", "nh 0 1\n peer 1 0",
		"nh 1 9 20 80.0% 15.0% 5.0%", "t 2 50.0% 50.0%",
	} {
		if !strings.Contains(text, row) {
			t.Errorf("no row %q in\n%s", row, text)
		}
	}
	page, err := r.HTML()
	if html := string(page); err != nil || strings.Contains(html, "<script>x") || !strings.Contains(html, "&lt;script&gt;x") ||
		strings.Count(html, `src="data:image/svg`) != 2 || strings.Contains(html, "http") {
		t.Errorf("error %v, page:\n%.2000s", err, html)
	}
}
