//! A B-spline's control polygon, refined by inserting knots.

use std::collections::VecDeque;

use super::space::{Side, Space};

/// Side `i` stretches over the `degree` knot spans that end with `spans[i]`, and span `i` is drawn
/// by the `degree` sides from side `i` on.
///
/// Indices wrap round. An open chain ends in `degree - 1` empty spans, which clamp both its ends.
pub(super) struct Chain<P> {
    pub sides: Vec<Side<P>>,
    pub spans: Vec<f64>,
    pub degree: usize,
    pub closed: bool,
}

impl<P: Clone> Chain<P> {
    pub fn bezier(sides: Vec<Side<P>>) -> Self {
        let mut spans = vec![0.0; sides.len()];
        spans[0] = 1.0;
        Self { degree: sides.len(), sides, spans, closed: false }
    }

    pub fn wrap(&self, index: usize, offset: isize) -> usize {
        (index as isize + offset).rem_euclid(self.spans.len() as isize) as usize
    }

    pub fn span(&self, index: usize, offset: isize) -> f64 {
        self.spans[self.wrap(index, offset)]
    }

    /// Inserts a knot in the middle of each marked span, which must not be empty.
    pub fn halve<S: Space<Path = P>>(self, space: &mut S, marks: &[bool]) -> Self {
        let spans = (self.spans.iter().zip(marks))
            .flat_map(|(&span, &marked)| if marked { [Some(span / 2.0); 2] } else { [Some(span), None] })
            .flatten()
            .collect();
        let (degree, closed) = (self.degree, self.closed);
        let sides =
            if degree == 3 { super::cubic::halve(space, &self, marks) } else { self.insert_one_by_one(space, marks) };
        Self { sides, spans, degree, closed }
    }

    /// Boehm's algorithm. The chain turns like a wheel, so that the span at hand is always first.
    fn insert_one_by_one<S: Space<Path = P>>(self, space: &mut S, marks: &[bool]) -> Vec<Side<P>> {
        let degree = self.degree;
        let (mut sides, mut spans) = (VecDeque::from(self.sides), VecDeque::from(self.spans));
        for &marked in marks {
            if marked {
                let (half, count) = (spans[0] / 2.0, spans.len());
                let fraction = |side: usize| {
                    let before: f64 = (1..degree - side).map(|back| spans[count - back]).sum();
                    (before + half) / (before + spans.iter().take(side + 1).sum::<f64>())
                };
                let mut new = vec![sides[0].part::<S>(0.0, fraction(0))];
                new.extend(
                    (1..degree)
                        .map(|side| sides[side - 1].cut(space, fraction(side - 1), &sides[side], fraction(side))),
                );
                new.push(sides[degree - 1].part::<S>(fraction(degree - 1), 1.0));
                sides.drain(..degree);
                new.into_iter().rev().for_each(|side| sides.push_front(side));
                spans[0] = half;
                spans.push_front(half);
            }
            sides.rotate_left(1 + usize::from(marked));
            spans.rotate_left(1 + usize::from(marked));
        }
        sides.into()
    }
}
