package archive

import "sync"

// meter turns inflated bytes, which is what takes the time, into a share of the
// file's size.
type meter struct {
	report   func(done, total int64)
	fileSize int64
	total    uint64

	mutex          sync.Mutex
	done, reported uint64
}

func (m *meter) add(bytes int) {
	if m.report == nil || m.total == 0 {
		return
	}
	const steps = 1000
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done = min(m.done+uint64(bytes), m.total)
	if m.done-m.reported > m.total/steps {
		m.reported = m.done
		m.report(int64(float64(m.done)/float64(m.total)*float64(m.fileSize)), m.fileSize)
	}
}
