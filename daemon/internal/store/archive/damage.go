package archive

// Mending a damaged store, and what the user is told of it.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tacticd/recorder"
)

type repair struct {
	cause error
	loss  recorder.Loss
}

func (r repair) String() string {
	text := fmt.Sprintf("%v. Its files are set aside as %s, and its sound records are kept",
		r.cause, r.loss.Aside)
	if len(r.loss.Theories) == 0 && !r.loss.Unnamed {
		return text + ". Nothing was lost"
	}
	return text + ". Lost: " + lost([]recorder.Loss{r.loss})
}

// mend closes a store in which damage was met, so that the next use opens it again.
func (a *Archive) mend(store *recorder.Store, cause error, repair bool) error {
	a.using.Lock()
	defer a.using.Unlock()
	a.mu.Lock()
	defer a.mu.Unlock()
	a.dropIfGone()
	if a.store != store {
		return nil // another user was first
	}
	a.log.Warn().Err(cause).Msg("opening the store again")
	err := a.close()
	if err != nil || !repair {
		return err
	}
	return a.repair(cause)
}

// repair needs mu, and the store closed.
func (a *Archive) repair(cause error) error {
	loss, err := recorder.Repair(a.folder, a.log)
	if err != nil {
		return fmt.Errorf("%w, and it cannot be repaired in %s: %w", cause, a.folder, err)
	}
	done := repair{cause, loss}
	a.repairs = append(a.repairs, done)
	a.reminded = true
	a.tell(done.String() + "; " + remedy(outstanding([]recorder.Loss{loss})))
	return nil
}

// remind tells of earlier losses, once: the daemon that found them may have had nobody to tell.
func (a *Archive) remind() {
	if a.reminded {
		return
	}
	a.reminded = true
	losses := outstanding(a.store.Losses())
	if len(losses) > 0 {
		a.tell(stillLost(losses) + "; " + remedy(losses))
	}
}

func (a *Archive) tell(notice string) {
	a.log.Error().Msg(notice)
	a.notice = strings.TrimSpace(a.notice + "\n" + notice)
}

// Notice returns, once, what the user must be told about the store.
func (a *Archive) Notice() string {
	a.mu.Lock()
	defer a.mu.Unlock()
	notice := a.notice
	a.notice = ""
	return notice
}

// closeIdle closes the store once nobody uses it, and returns how many repairs there have been.
func (a *Archive) closeIdle() (repairs int, err error) {
	a.using.Lock()
	defer a.using.Unlock()
	a.mu.Lock()
	defer a.mu.Unlock()
	repairs = len(a.repairs)
	return repairs, a.close()
}

// Check verifies the store's files and reads every record. It fails if that finds damage,
// which it repairs, and for as long as records are lost. The advice says what to do then.
func (a *Archive) Check() (advice string, err error) {
	const unusable = `make the folder writable, or move it away and run "tacticd learn"`
	a.Settle()
	earlier, err := a.closeIdle() // opening is what verifies the files
	if err != nil {
		return "make room on its disk", err
	}
	var losses []recorder.Loss
	err = a.With(func(store *recorder.Store) error {
		losses = outstanding(store.Losses())
		return readAll(store)
	})
	if err != nil {
		return unusable, err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	switch {
	case len(a.repairs) > earlier:
		err = errors.New(a.repairs[len(a.repairs)-1].String())
	case len(losses) > 0:
		err = errors.New(stillLost(losses))
	default:
		return unusable, nil
	}
	a.notice = "" // the failure says it
	return remedy(losses), err
}

func readAll(store *recorder.Store) error {
	for _, h := range store.Headers() {
		_, err := store.Get(h.Key, true)
		if err != nil && !errors.Is(err, recorder.ErrMissing) {
			return err
		}
	}
	return nil
}

// outstanding returns the losses that the user has to make good.
func outstanding(losses []recorder.Loss) (rest []recorder.Loss) {
	for _, loss := range losses {
		loss.Theories = slices.DeleteFunc(slices.Clone(loss.Theories), dispensable)
		if len(loss.Theories) > 0 || loss.Unnamed {
			rest = append(rest, loss)
		}
	}
	return rest
}

// dispensable reports whether lost records need no remedy. Lists of theorems and derived
// layers are made again on need, and a script that is gone has no use for records.
func dispensable(h recorder.Header) bool {
	_, err := os.Stat(h.Script)
	return h.Listed || h.Layer != "" || !h.Imported && errors.Is(err, fs.ErrNotExist)
}

func stillLost(losses []recorder.Loss) string {
	return "the store was damaged, and still lacks " + lost(losses)
}

// lost names what was lost.
func lost(losses []recorder.Loss) string {
	var names []string
	unnamed := false
	for _, loss := range losses {
		unnamed = unnamed || loss.Unnamed
		for _, h := range loss.Theories {
			name := h.Name
			if h.Layer != "" {
				name += " (" + h.Layer + ")"
			}
			names = append(names, name)
		}
	}
	if unnamed {
		names = append(names, "any theories whose names went with their records")
	}
	return strings.Join(names, ", ")
}

// remedy says how to make outstanding losses good.
func remedy(losses []recorder.Loss) string {
	if len(losses) == 0 {
		return `there is no need to run "tacticd learn"`
	}
	var folders, asides, steps []string
	imported := false
	unnamed := false
	for _, loss := range losses {
		asides = append(asides, loss.Aside)
		unnamed = unnamed || loss.Unnamed
		for _, h := range loss.Theories {
			imported = imported || h.Imported
			if !h.Imported {
				folders = append(folders, shellWord(filepath.Dir(h.Script)))
			}
		}
	}
	slices.Sort(folders)
	if len(folders) > 0 {
		steps = append(steps, `"tacticd learn `+strings.Join(slices.Compact(folders), " ")+`"`)
	}
	if unnamed {
		steps = append(steps, `"tacticd learn", also with each folder of your own`)
	}
	if imported || unnamed {
		steps = append(steps, `"tacticd import" again for what was imported`)
	}
	return fmt.Sprintf("run %s; or remove %s to do without",
		strings.Join(steps, ", and "), strings.Join(asides, " and "))
}

// shellWord quotes a path, if a shell would take it apart.
func shellWord(path string) string {
	if !strings.ContainsAny(path, " \t\n'\"\\$`&|;<>()*?[]{}#~!") {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
