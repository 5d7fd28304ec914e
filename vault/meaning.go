package vault

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"locket/vault/access"
	"locket/vault/audit"
	"locket/vault/filing"
	"locket/vault/model"
)

const actModel audit.Action = "model"

// statusPatience is how long Status waits for the model to load, so that it can
// tell a vault that must catch up from one that need not. It must be bounded:
// Status holds the vault's life, for which the loading may be queueing.
const statusPatience = time.Second

// release is the model in use. Tests put a tiny one in its place.
var release = model.MiniLM

// ModelState says whether recall goes by meaning, and if not, why.
type ModelState string

// The states of the model.
const (
	ModelReady   ModelState = "ready"
	ModelLoading ModelState = "loading"
	ModelMissing ModelState = "missing"
	ModelDamaged ModelState = "damaged"
)

// MeaningStatus says how search by meaning stands. It is zero while the vault is
// locked.
type MeaningStatus struct {
	Indexing bool       `json:"indexing"`
	Model    ModelState `json:"model,omitempty"`
	Problem  string     `json:"model_problem,omitempty"` // what is damaged
}

// ModelInfo is what the owner may know of the model. The backlog counts memories
// of every category, so Status, which agents can ask, leaves it out.
type ModelInfo struct {
	Name  string `json:"name"`
	Dir   string `json:"dir"`
	Bytes int64  `json:"bytes"`
	MeaningStatus
	Backlog int `json:"backlog"` // how many memories still lack a vector
}

// meaning is the state of search by meaning in an unlocked vault.
type meaning struct {
	loaded  atomic.Pointer[loadedModel]
	settled chan struct{}      // closed once the first loading has ended
	reloads chan chan struct{} // asks for another loading; what is sent is closed after it
	stopped chan struct{}      // closed when the vault begins to lock
	wake    chan struct{}      // there is a backlog

	turn  sync.Mutex // held while memories are embedded, so that none is done twice
	filed filedVectors

	backlog *backlog // nil without a model; the state's lock guards it
	waiting atomic.Int64
}

// loadedModel is the outcome of loading: a model, or why there is none.
type loadedModel struct {
	model *model.Model
	err   error
}

func newMeaning() *meaning {
	return &meaning{
		settled: make(chan struct{}), reloads: make(chan chan struct{}),
		stopped: make(chan struct{}), wake: make(chan struct{}, 1),
	}
}

// ModelDir is the model's folder: the chosen one, or else the one in the home.
func ModelDir(home, chosen string) string {
	dir := cmp.Or(chosen, filepath.Join(home, "model"))
	if whole, err := filepath.Abs(dir); err == nil {
		return whole
	}
	return dir
}

func (v *Vault) modelDir() string { return ModelDir(v.opts.Home, v.opts.ModelDir) }

// DescribeModel says how a model stands, given the error of loading or checking
// the files in dir.
func DescribeModel(dir string, err error) ModelInfo {
	return ModelInfo{Name: release.Name, Dir: dir, Bytes: release.Size(), MeaningStatus: statusAfter(err)}
}

func statusAfter(err error) MeaningStatus {
	switch {
	case err == nil:
		return MeaningStatus{Model: ModelReady}
	case errors.Is(err, model.ErrMissing):
		return MeaningStatus{Model: ModelMissing}
	default:
		return MeaningStatus{Model: ModelDamaged, Problem: err.Error()}
	}
}

// meaningStatus is called with the vault's life held; v.open may be nil.
func (v *Vault) meaningStatus() MeaningStatus {
	if v.open == nil {
		return MeaningStatus{}
	}
	m := v.open.meaning
	select {
	case <-m.settled:
	case <-time.After(statusPatience):
		return MeaningStatus{Model: ModelLoading, Indexing: true}
	}
	status := statusAfter(m.loaded.Load().err)
	status.Indexing = m.waiting.Load() > 0
	return status
}

// InspectModel says which model is in use, and how far indexing has come.
func (v *Vault) InspectModel(c Caller, _ Nothing) (ModelInfo, error) {
	m, err := v.meaningAs(c, unlogged)
	if err != nil {
		return ModelInfo{}, err
	}
	return v.modelInfo(m), nil
}

// ReloadModel takes up the model's folder as it is now, after an installation
// or a removal. Memories keep their stored vectors either way.
func (v *Vault) ReloadModel(c Caller, _ Nothing) (ModelInfo, error) {
	m, err := v.meaningAs(c, actModel)
	if err != nil {
		return ModelInfo{}, err
	}
	done := make(chan struct{})
	select {
	case m.reloads <- done:
		<-done
		return v.modelInfo(m), nil
	case <-m.stopped:
		return ModelInfo{}, errLocked
	}
}

// meaningAs passes the gate as the owner, so that the waiting can be done outside it.
func (v *Vault) meaningAs(c Caller, action audit.Action) (*meaning, error) {
	return view(v, c, ownerOnly, action, func(tx *txn) (*meaning, error) { return tx.meaning, nil })
}

func (v *Vault) modelInfo(m *meaning) ModelInfo {
	<-m.settled
	info := DescribeModel(v.modelDir(), m.loaded.Load().err)
	info.Backlog = int(m.waiting.Load())
	info.Indexing = info.Backlog > 0
	return info
}

// keepMeaning runs in the background from unlocking until ctx ends.
func (v *Vault) keepMeaning(ctx context.Context, s *state) {
	m := s.meaning
	defer close(m.stopped)
	v.loadModel(ctx, s)
	close(m.settled)
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case done := <-m.reloads:
			v.loadModel(ctx, s)
			close(done)
		case <-m.wake:
			v.embedWaiting(ctx, s, (*backlog).fairShare)
		}
	}
}

func (v *Vault) loadModel(ctx context.Context, s *state) {
	loaded, err := release.Load(v.modelDir())
	if err == nil {
		v.restoreVectors(ctx, s)
	} else {
		v.dropVectors(s)
	}
	s.meaning.loaded.Store(&loadedModel{loaded, err})
}

// modelFor returns the model, once it has loaded, or nil if there is none or the
// gate would turn the caller away: strangers get no work out of it. It decides
// nothing else, and the caller has still to pass the gate.
func (v *Vault) modelFor(c Caller) (*model.Model, *txn) {
	v.life.RLock()
	s := v.open
	v.life.RUnlock()
	if s == nil {
		return nil, nil
	}
	if now := s.meaning.loaded.Load(); now != nil && now.model == nil {
		return nil, nil
	}
	tx := &txn{state: s, vault: v, caller: c, now: v.clock()}
	admitted := false
	v.reading(s, func() { admitted = tx.admit(granted) == nil })
	if !admitted {
		return nil, nil
	}
	<-s.meaning.settled
	return s.meaning.loaded.Load().model, tx
}

// embedQuery returns a query's vector, or nil to search by words alone. It is
// called outside every lock, before the caller has passed the gate.
//
// It first embeds what the caller can read and still waits, if that is little.
// So an agent finds by meaning what it has just written, however long the
// backlog is in categories that it cannot see.
func (v *Vault) embedQuery(c Caller, query string) []float32 {
	encoder, tx := v.modelFor(c)
	if encoder == nil {
		return nil
	}
	if tx.meaning.waiting.Load() > 0 {
		v.embedWaiting(context.Background(), tx.state, func(b *backlog) []*record {
			return b.fewOf(func(r *record) bool { return r.Space == "" && tx.reads(r) })
		})
	}
	return encoder.EmbedQuery(query)
}

// filer returns what files a text under a standard category. It is called, and
// its result is run, outside every lock, before the caller has passed the gate.
func (v *Vault) filer(c Caller) func(text string) access.Category {
	encoder, tx := v.modelFor(c)
	return func(text string) access.Category {
		if encoder == nil {
			return access.Category(filing.ByRules(text))
		}
		vector := encoder.Embed(text)
		tx.meaning.filed.put(text, vector)
		return access.Category(filing.ByMeaning(text, vector))
	}
}
