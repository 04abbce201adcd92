//! The calls that the layer has to refuse, made in region 0.

use warphost_sdk::agents::prelude::*;

use crate::{Action, Animal, Menagerie, Update};

pub(crate) fn commit(model: &Menagerie, site: &mut Site<Menagerie>) {
    let culprit = site.spawn(|scene| Animal { id: scene.id(), age: 0, birthday: 0.0, journey: None, arrived: 0.0 });
    let culprit = site.find(culprit).expect("it was just born");
    let (here, next, nowhere) = (RegionId(0), RegionId(1), RegionId(99));
    match model.misuse.as_deref().unwrap_or_default() {
        "update-nowhere" => site.schedule_update(nowhere, 1.0, Update::Rain),
        "update-soon" => site.schedule_update(next, model.travel / 2.0, Update::Rain),
        "update-past" => site.schedule_update(here, -1.0, Update::Rain),
        "gone" => {
            site.visit(culprit, |_, scene| scene.die());
            // Its seat is taken again.
            model.give_birth(site);
            site.peek(culprit);
        }
        misuse => site.visit(culprit, |_, scene| match misuse {
            "far" => scene.move_to(RegionId(10), 1.0),
            "nowhere" => scene.move_to(nowhere, 1.0),
            "here" => scene.move_to(here, 1.0),
            "hasty" => scene.move_to(next, model.travel / 2.0),
            "endless" => scene.move_to(next, f64::INFINITY),
            "twice" => (0..2).for_each(|_| scene.move_to(next, 1.0)),
            "undead" => {
                scene.die();
                scene.move_to(next, 1.0);
            }
            "past" => scene.schedule(-1.0, Action::Roam),
            "past-time" => scene.schedule_at(1.0, Action::Roam),
            "nan" => scene.schedule(f64::NAN, Action::Roam),
            "own-partner" => scene.schedule_with(scene.id(), 1.0, Action::Roam),
            "no-partner" => _ = scene.partner(),
            "revisit" => scene.visit(culprit, |_, _| ()),
            other => panic!("there is no misuse {other}"),
        }),
    }
}
