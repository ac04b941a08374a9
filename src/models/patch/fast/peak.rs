//! A population's exact peak, though most of its births are never played. Only a stretch whose
//! births could top every size that is known need be gone through, and only in the end.

use crate::engine::{model::Course, stretch::Stretch};

/// So that memory stays bounded where a population hovers near its peak.
const MOST_KEPT: usize = 256;

#[derive(Clone, Copy)]
struct Contender {
    stretch: Stretch,
    start: u32,
    end: f64,
    /// No size within it is higher.
    top: f64,
}

#[derive(Clone)]
pub struct Peak {
    /// From the sizes that are known.
    course: Course,
    contenders: Vec<Contender>,
}

impl Peak {
    pub fn starting_at(count: u32) -> Self {
        Self { course: Course::starting_at(count.into()), contenders: Vec::new() }
    }

    #[inline]
    pub fn see(&mut self, time: f64, count: u32) {
        self.course.see(time, count.into());
    }

    /// Takes in a stretch that began at size `start`, and had `births` by its `end`.
    #[inline]
    pub fn consider(&mut self, stretch: &Stretch, start: u32, births: u32, end: f64) {
        let top = f64::from(start + births);
        if births == 0 || top < self.course.peak {
            return;
        }
        if self.contenders.len() == MOST_KEPT {
            self.contenders.retain(|contender| contender.top >= self.course.peak);
            if self.contenders.len() > MOST_KEPT / 2 {
                self.settle();
            }
        }
        self.contenders.push(Contender { stretch: *stretch, start, end, top });
    }

    pub fn settle(&mut self) -> Course {
        let course = &mut self.course;
        for contender in self.contenders.drain(..).rev() {
            if contender.top < course.peak {
                continue;
            }
            for (time, count) in contender.stretch.path(contender.start, contender.end) {
                let size = f64::from(count);
                if size > course.peak || (size == course.peak && time < course.peak_time) {
                    (course.peak, course.peak_time) = (size, time);
                }
            }
        }
        *course
    }
}
