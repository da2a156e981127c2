//! Text buffers: edits, undo, highlighting, saving and recovery.
