//! BOPL.

mod checking;
mod running;

use ddlang::analysis::Analysis;

use crate::analysis::input;

const CLASSES: &str = "
  class Point is
    vars Int x; Point next;
    methods
      Int get() begin return self.x end
      Point move(Int by) begin self.x := self.x + by; return self end
      Int name() begin return 1 end
      Int ask() begin return self.name() end
  end
  class Pixel extends Point is
    vars Bool lit;
    methods Int name() begin return 10 + (super.name()) end
  end
  class Dot extends Pixel is end";

fn analyse(text: &str) -> Analysis {
    Analysis::new(input("test.bopl", text))
}

/// A program with the usual classes and variables, and further `classes`.
fn program(classes: &str, main: &str) -> Analysis {
    analyse(&format!(
        "program {CLASSES} {classes} let Point p; Pixel q; Int i; Bool b; in begin {main} end"
    ))
}
