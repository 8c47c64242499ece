//! Depth-first search without recursion, so that a long chain cannot overflow the stack.

/// The nodes of a graph in dependency order, and the edges that would close a cycle.
pub(crate) struct Order {
    /// Each node comes after those it points to, once `back_edges` are cut.
    pub nodes: Vec<usize>,
    pub back_edges: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    Open,
    Done,
}

pub(crate) fn order(edges: &[Vec<usize>]) -> Order {
    let mut order = Order { nodes: Vec::with_capacity(edges.len()), back_edges: Vec::new() };
    let mut states = vec![State::Unseen; edges.len()];
    let mut path = Vec::new();
    for start in 0..edges.len() {
        if states[start] == State::Unseen {
            states[start] = State::Open;
            path.push((start, edges[start].iter()));
        }
        while let Some((node, successors)) = path.last_mut() {
            match successors.next() {
                Some(&next) if states[next] == State::Unseen => {
                    states[next] = State::Open;
                    path.push((next, edges[next].iter()));
                }
                Some(&next) if states[next] == State::Open => order.back_edges.push((*node, next)),
                Some(_) => {}
                None => {
                    states[*node] = State::Done;
                    order.nodes.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}
