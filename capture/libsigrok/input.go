//go:build libsigrok && cgo

package libsigrok

// #include "bridge.h"
import "C"

import (
	"fmt"
	"io/fs"
	"unsafe"
)

// input is one of the library's input modules at work on a file. It sends its
// packets from within send and end, with no event loop.
type input struct {
	*worker
	module  *C.struct_sr_input
	session *C.struct_sr_session
	failure string
}

// newInput starts the module of that id, for the format that users call name.
// The number of channels is 0 for a module that does not take one.
func (w *worker) newInput(id, name string, channels int) (*input, error) {
	options := C.g_hash_table_new(C.GHashFunc(C.g_str_hash), C.GEqualFunc(C.g_str_equal))
	defer C.g_hash_table_unref(options)
	if channels > 0 {
		key, value := C.CString("numchannels"), C.g_variant_ref_sink(C.g_variant_new_int32(C.gint32(channels)))
		defer C.free(unsafe.Pointer(key))
		defer C.g_variant_unref(value)
		C.g_hash_table_insert(options, C.gpointer(key), C.gpointer(value))
	}
	library.Lock()
	defer library.Unlock()
	in := &input{worker: w, failure: "libsigrok cannot read this " + name + " file; save it again, or export it as VCD or CSV"}
	if module := withString(id, func(id *C.char) *C.struct_sr_input_module { return C.sr_input_find(id) }); module != nil {
		in.module = C.sr_input_new(module, options)
	}
	if in.module == nil {
		return nil, w.log.explain(fmt.Errorf("this libsigrok cannot read %s files; install version 0.5.2", name))
	}
	return in, nil
}

// send passes on the next piece of the file. A module holds back its packets
// in the call in which it learns its channels, so that it can be given a session.
func (in *input) send(piece []byte) (err error) {
	if in.feed.wanted.Err() != nil {
		return fs.ErrClosed
	}
	text := C.g_string_new_len((*C.gchar)(unsafe.Pointer(unsafe.SliceData(piece))), C.gssize(len(piece)))
	defer C.g_string_free(text, C.TRUE)
	if err := in.check(C.sr_input_send(in.module, text), in.failure); err != nil {
		return err
	}
	if instance := C.sr_input_dev_inst_get(in.module); instance != nil && in.session == nil {
		in.feed.info.Channels, _ = listChannels(instance)
		in.session, err = in.newSession(instance)
	}
	return err
}

func (in *input) end() error { return in.check(C.sr_input_end(in.module), in.failure) }

// reset makes the module take what follows as a new file with the same channels.
func (in *input) reset() error { return in.check(C.sr_input_reset(in.module), in.failure) }

func (in *input) detach() {
	if in.session != nil {
		C.sr_session_destroy(in.session)
	}
}

func (in *input) free() {
	in.detach()
	C.sr_input_free(in.module)
}
