//! The library's containers, which the checker and the machine know by name.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Container {
    List,
    Set,
    Stack,
    Queue,
    Tree,
    Counter,
    PriorityQueue,
    UnionFind,
}

impl Container {
    pub const ALL: [Container; 8] = [
        Container::List,
        Container::Set,
        Container::Stack,
        Container::Queue,
        Container::Tree,
        Container::Counter,
        Container::PriorityQueue,
        Container::UnionFind,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Container::List => "List",
            Container::Set => "Set",
            Container::Stack => "Stack",
            Container::Queue => "Queue",
            Container::Tree => "Tree",
            Container::Counter => "Counter",
            Container::PriorityQueue => "PriorityQueue",
            Container::UnionFind => "UnionFind",
        }
    }

    /// Whether `[1, 2]` can stand for a container of this kind.
    pub fn has_literal(self) -> bool {
        matches!(
            self,
            Container::List | Container::Set | Container::Stack | Container::Queue
        )
    }

    /// The container called `name` in any letter case, if the course fixes its operations. A
    /// student's version of any other may have different headers.
    pub fn specified_by_course(name: &str) -> Option<Container> {
        let mut containers = Container::ALL.into_iter();
        match containers.find(|container| container.name().eq_ignore_ascii_case(name))? {
            Container::PriorityQueue | Container::UnionFind => None,
            container => Some(container),
        }
    }
}
