package store

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
)

// Split is databases that share measurements out by entity. Each gets all the
// metrics, entities and groups, so these read the same however the keys are
// split, and a range is moved by copying its measurements alone.
type Split struct {
	stores []*Store
	owner  func(entity string) int // an index in stores
}

// OpenSplit opens every database as [Open] does. owner gives the index in urls
// of an entity's database; a URL may come more than once.
func OpenSplit(ctx context.Context, urls []string, owner func(entity string) int) (*Split, error) {
	s, opened := &Split{}, map[string]int{}
	for _, url := range urls {
		if _, found := opened[url]; found { // a second writer would wait for the first for ever
			continue
		}
		store, err := Open(ctx, url)
		if err != nil {
			return nil, errors.Join(err, s.Close())
		}
		opened[url], s.stores = len(s.stores), append(s.stores, store)
	}
	s.owner = func(entity string) int { return opened[urls[owner(entity)]] }
	return s, nil
}

// Close closes the databases.
func (s *Split) Close() error {
	var errs []error
	for _, store := range s.stores {
		errs = append(errs, store.Close())
	}
	return errors.Join(errs...)
}

// write calls change with a transaction in each database, and commits none
// before change has ended. Each commit stands alone.
func (s *Split) write(ctx context.Context, scratch bool, change func([]*writer) error) error {
	committed := 0
	var nest func(begun []*writer) error
	nest = func(begun []*writer) error {
		if len(begun) == len(s.stores) {
			return change(begun)
		}
		err := s.stores[len(begun)].write(ctx, scratch, func(w *writer) error { return nest(append(begun, w)) })
		if err == nil {
			committed++
		}
		return err
	}
	err := nest(nil)
	if err != nil && committed > 0 {
		return fmt.Errorf("%d of %d databases were changed; run the same command again to finish: %w", committed, len(s.stores), err)
	}
	return err
}

// Import is [Store.Import] for each database. A refused feed changes none.
func (s *Split) Import(ctx context.Context, source feed.Feed, options ImportOptions) (imported Imported, err error) {
	if options.Progress == nil {
		options.Progress = func(int64) {}
	}
	input := newIntake(ctx, options.Progress)
	defer func() {
		if closeErr := input.sorter.close(); closeErr != nil {
			err = errors.Join(err, closeErr)
		}
	}()
	if err := source(ctx, input); err != nil {
		return Imported{}, err
	}
	err = s.write(ctx, options.Scratch, func(writers []*writer) (err error) {
		imported, err = s.store(ctx, writers, input, options)
		return err
	})
	if err != nil {
		return Imported{}, err
	}
	imported.Metrics, imported.Entities = len(input.metrics), len(input.entities)
	return imported, nil
}

func (s *Split) store(ctx context.Context, writers []*writer, input *intake, options ImportOptions) (Imported, error) {
	promotion, err := writers[0].planPromotion(ctx, input)
	if err != nil {
		return Imported{}, err
	}
	for _, w := range writers {
		steps := []func(context.Context, *intake) error{w.storeMetrics, w.storeDimensions, w.storeEntities, w.storeGroups, w.storeMembers}
		for _, step := range steps {
			if err := step(ctx, input); err != nil {
				return Imported{}, err
			}
		}
		if err := promotion.labelStoredRows(ctx, w); err != nil {
			return Imported{}, err
		}
	}
	imported, err := s.storeMeasurements(ctx, writers, promotion, options)
	if err != nil {
		return Imported{}, err
	}
	imported.Others, err = findOtherRows(ctx, writers, input)
	return imported, err
}

// findOtherRows looks at the counts of rows only, as each row of events has one.
func findOtherRows(ctx context.Context, writers []*writer, input *intake) ([]OtherRows, error) {
	var found []OtherRows
	for number, metric := range input.metrics {
		tally := input.tallies[number]
		if !metric.CountsRows || tally.count == 0 {
			continue
		}
		var stored int64
		for _, w := range writers {
			counter := remover{writer: w, dryRun: true}
			if err := counter.removeMeasurements(ctx, Deletion{Metric: metric.Key, Range: tally.extent}, &stored); err != nil {
				return nil, err
			}
		}
		if stored > tally.count {
			found = append(found, OtherRows{Metric: metric.Key, Rows: stored - tally.count, Range: tally.extent})
		}
	}
	return found, nil
}

func (s *Split) storeMeasurements(ctx context.Context, writers []*writer, promotion *promotion, options ImportOptions) (Imported, error) {
	input := promotion.input
	mergers, progress := make([]*merger, len(writers)), options.Progress
	total := func() (sum Imported) {
		for _, m := range mergers {
			sum.Added, sum.Unchanged, sum.Replaced = sum.Added+m.counts.Added, sum.Unchanged+m.counts.Unchanged, sum.Replaced+m.counts.Replaced
		}
		return sum
	}
	options.Progress = func(int64) {
		sum := total()
		progress(sum.Added + sum.Unchanged + sum.Replaced)
	}
	for i, w := range writers {
		mergers[i] = &merger{writer: w, input: input, options: options, rows: w.measurementInserter(), labels: w.labelInserter()}
	}
	ofEntity := make([]*merger, len(input.entities))
	for number, entity := range input.entities {
		ofEntity[number] = mergers[s.owner(entity.Key)]
	}
	progress(0)
	if err := input.sorter.each(func(r record) error { return ofEntity[r.entity].add(ctx, promotion.labelled(r)) }); err != nil {
		return Imported{}, err
	}
	for _, m := range mergers {
		if err := m.storeChunk(ctx); err != nil {
			return Imported{}, err
		}
		if err := m.rows.flush(ctx); err != nil {
			return Imported{}, err
		}
		if err := m.labels.flush(ctx); err != nil {
			return Imported{}, err
		}
	}
	return total(), nil
}

// Preview counts what a deletion would remove from the databases. It opens them
// read-only, so it upgrades no schema.
func Preview(ctx context.Context, urls []string, deletion Deletion) (Deleted, error) {
	s := &Split{}
	for _, url := range slices.Compact(slices.Sorted(slices.Values(urls))) {
		db, err := database.Open(ctx, url, database.Options{})
		if err != nil {
			return Deleted{}, errors.Join(err, s.Close())
		}
		s.stores = append(s.stores, &Store{db: db})
	}
	deleted, err := s.Delete(ctx, deletion, true)
	return deleted, errors.Join(err, s.Close())
}

// Delete is [Store.Delete] for each database in turn, rows outside its range
// included. An object that several of them hold counts once.
func (s *Split) Delete(ctx context.Context, deletion Deletion, dryRun bool) (Deleted, error) {
	var all Deleted
	for i, store := range s.stores {
		one, err := store.Delete(ctx, deletion, dryRun)
		if err != nil && i > 0 && !dryRun {
			err = fmt.Errorf("%d of %d databases are done; run the same command again to finish: %w", i, len(s.stores), err)
		}
		if err != nil {
			return Deleted{}, err
		}
		all = Deleted{
			Measurements: all.Measurements + one.Measurements, Metrics: max(all.Metrics, one.Metrics), Entities: max(all.Entities, one.Entities),
			Memberships: max(all.Memberships, one.Memberships), Groups: max(all.Groups, one.Groups),
		}
	}
	return all, nil
}
