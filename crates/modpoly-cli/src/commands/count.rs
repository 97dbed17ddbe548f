//! `count`, of one curve or of a list.

use std::{
    fs::File,
    io::{self, BufReader, Read, Write},
    ops::ControlFlow,
    path::Path,
    sync::mpsc::{self, Receiver, Sender, SyncSender},
    thread,
};

use ec_count::Counter;
use ec_weierstrass::{__shared::with_counted_order, Curve};
use ff_ext::{Gf, UBig};
use indicatif::ProgressBar;
use modpoly::__shared::with_text;

use super::{
    Context, curves, is_standard_stream,
    list::{self, List},
};
use crate::{
    arguments::{self, Checkpoints, Count},
    failure::{Failure, Outcome},
    numbers,
};

/// So many curves are read ahead of the threads.
const READ_AHEAD: usize = 64;

pub(super) fn count(arguments: &Count, context: &Context) -> Outcome {
    let given = arguments
        .modulus
        .as_ref()
        .map(|size| numbers::field_of_size(size, arguments.field.as_deref()));
    let counter = Counter::new().seed(context.seed.unwrap_or(0));
    let (Some(size), None) = (&arguments.modulus, &arguments.input) else {
        let list = List::new(given.transpose()?, arguments.field.clone());
        return of_list(
            arguments.input.as_deref().unwrap_or("-".as_ref()),
            list,
            &counter,
            context,
        );
    };
    let (field, degree) = given.expect("there is a modulus")?;
    let arguments::Curve { curve: text, .. } = &arguments.curve;
    list::check_hex(&field, degree, text.as_deref().unwrap_or_default())
        .map_err(|failure| Failure::refused(format!("--curve: {}", failure.into_message())))?;
    let curve = curves::parse(field, size, &arguments.curve, context)?;

    let (reporter, listener) = (context.reporter.clone(), context.reporter.clone());
    let counter = counter
        .control(reporter.control())
        .on_method(move |name| reporter.detail(format_args!("method: {name}")))
        .on_warning(move |text| listener.warn(text));
    let Checkpoints { workdir, shard } = &arguments.checkpoints;
    let counter = workdir.iter().fold(counter, Counter::workdir);
    match shard {
        Some((index, count)) => Ok(counter.shard(&curve, *index, *count)?),
        None => context.print([counter.count_over_extension(&curve, degree)?]),
    }
}

/// The number of a line, and the degree of its extension or what is wrong with it.
type Entry = (usize, Result<usize, String>);

/// One thread reads the list. It sends the curves to the counter, and an entry for every line that is
/// owed an answer to the printer.
fn of_list(path: &Path, list: List, counter: &Counter, context: &Context) -> Outcome {
    let in_file = |failure: Failure| failure.in_file(path);
    let input: Box<dyn Read + Send> = match is_standard_stream(path) {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path).map_err(|error| in_file(Failure::refused(error)))?),
    };
    let ((entry_sender, entries), (curve_sender, curves)) =
        (mpsc::channel(), mpsc::sync_channel(READ_AHEAD));
    let reader =
        thread::Builder::new().spawn(move || read(input, list, &entry_sender, &curve_sender))?;
    let bar = if context.writes_to_terminal() {
        ProgressBar::hidden()
    } else {
        context.reporter.counter()
    };
    let mut printer = Printer { path, context, entries, bar, has_failed: false };
    context.stream(|out| {
        let mut written = Ok(());
        counter.count_each(curves, |curve, order| {
            written = printer.answer(Some((curve, order)), out);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        written.and_then(|()| printer.answer(None, out))?;
        printer.bar.finish_and_clear();
        reader.join().unwrap_or(Err(Failure::Silent(1))).map_err(in_file)
    })?;
    if printer.has_failed { Err(Failure::Silent(2)) } else { Ok(()) }
}

fn read(
    mut input: Box<dyn Read + Send>,
    mut list: List,
    entries: &Sender<Entry>,
    curves: &SyncSender<Curve<Gf>>,
) -> Outcome {
    let mut outcome = Ok(());
    with_text(&mut input, &mut |text| {
        outcome = list::for_each_line(&mut BufReader::new(text), &mut |number, line| {
            // Sending fails once the output has been closed.
            list.curves(line).into_iter().all(|curve| match curve {
                Ok((curve, degree)) => {
                    entries.send((number, Ok(degree))).is_ok() && curves.send(curve).is_ok()
                }
                Err(failure) => entries.send((number, Err(failure.into_message()))).is_ok(),
            })
        });
    })?;
    outcome
}

struct Printer<'a> {
    path: &'a Path,
    context: &'a Context,
    entries: Receiver<Entry>,
    bar: ProgressBar,
    has_failed: bool,
}

impl Printer<'_> {
    /// Answers the bad lines up to the next curve, and that; or with none, all that are left.
    fn answer(
        &mut self,
        mut counted: Option<(Curve<Gf>, Result<UBig, ec_count::Error>)>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        for (number, entry) in &self.entries {
            let is_last = entry.is_ok();
            let order = entry.and_then(|degree| {
                let (curve, order) = counted.take().ok_or("the curve was not counted")?;
                let order = order.map_err(|error| error.to_string())?;
                with_counted_order(curve, order)
                    .order_over_extension(degree)
                    .map_err(|error| error.to_string())
            });
            match order {
                Ok(order) => self.context.emit(out, order)?,
                Err(cause) => {
                    self.has_failed = true;
                    self.context.emit(out, "error")?;
                    let failure =
                        Failure::refused(format!("line {number}: {cause}")).in_file(self.path);
                    self.bar.suspend(|| failure.say());
                }
            }
            self.bar.inc(1);
            if is_last {
                break;
            }
        }
        Ok(())
    }
}
