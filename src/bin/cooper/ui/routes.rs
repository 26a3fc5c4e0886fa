//! What the page can ask for: its files, and the library's jobs. These routes are private to it.

use cooper::Error;
use cooper::internal::Budget;
use cooper::internal::cc::{Algorithm, Node, Notation, Recipe, Session};
use cooper::internal::qe::{Job, Method, Style, check_variables};
use cooper::internal::ui::{self, Detail, Stop, Window};
use serde_json::{Value, json};

/// A file of the page.
pub struct Asset {
    path: &'static str,
    pub media_type: &'static str,
    pub text: &'static str,
}

macro_rules! asset {
    ($name:literal, $media_type:literal) => {
        Asset { path: concat!("/", $name), media_type: $media_type, text: include_str!(concat!("page/", $name)) }
    };
}

static ASSETS: [Asset; 17] = [
    asset!("index.html", "text/html"),
    asset!("style.css", "text/css"),
    asset!("icon.svg", "image/svg+xml"),
    asset!("congruence.js", "text/javascript"),
    asset!("dom.js", "text/javascript"),
    asset!("editor.js", "text/javascript"),
    asset!("eliminate.js", "text/javascript"),
    asset!("examples.js", "text/javascript"),
    asset!("generator.js", "text/javascript"),
    asset!("graph.js", "text/javascript"),
    asset!("history.js", "text/javascript"),
    asset!("main.js", "text/javascript"),
    asset!("panel.js", "text/javascript"),
    asset!("plot.js", "text/javascript"),
    asset!("search.js", "text/javascript"),
    asset!("server.js", "text/javascript"),
    asset!("storage.js", "text/javascript"),
];

pub fn asset(path: &str) -> Option<&'static Asset> {
    let path = if path == "/" { "/index.html" } else { path };
    ASSETS.iter().find(|asset| asset.path == path)
}

/// The four ways to remove a variable.
const WAYS: [(&str, Method); 4] =
    [("eliminate", Method::Engine), ("reduce", Method::Reduce), ("project", Method::Project), ("cover", Method::Cover)];

/// Why a job has no answer.
pub enum Fault {
    /// There is no such job.
    Unknown,
    /// The field with this name is missing, or is not what it must be.
    Field(&'static str, String),
    Library(Stop),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Library(error.into())
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::Library(stop)
    }
}

/// Runs the job at `path` on the fields of `request`.
pub fn run(path: &str, request: &Value, budget: &Budget) -> Result<Value, Fault> {
    let fields = Fields(request);
    let text = || fields.text("text");
    Ok(match path {
        "/eliminate" => {
            let variables = fields.text("variables")?;
            check_variables(variables).map_err(|error| Fault::Field("variables", error.to_string()))?;
            let style = fields.choice("style", &[("compact", Style::Compact), ("classic", Style::Classic)])?;
            let detail = if request["steps"] == true { Detail::Steps } else { Detail::Result };
            let witness = request["witness"] == true;
            let method = if request["way"].is_null() { Method::Engine } else { fields.choice("way", &WAYS)? };
            ui::eliminate(text()?, Job { variables, style, method, witness, ..Job::default() }, detail, budget)
                .map_err(|stop| match stop.error {
                    ref error if ui::is_about_variables(error) => Fault::Field("variables", error.to_string()),
                    _ => stop.into(),
                })?
        }
        "/plot" => {
            let centre = request["centre"].as_array().into_iter().flatten().filter_map(Value::as_str);
            ui::plot(
                text()?,
                &Window { centre: &centre.collect::<Vec<_>>(), radius: fields.number("radius")? },
                budget,
            )?
        }
        "/congruence" => ui::congruence(text()?, fields.choice("algorithm", &Algorithm::NAMED)?, budget)?,
        "/explain" => ui::explain(text()?, [Node(fields.number("first")?), Node(fields.number("second")?)], budget)?,
        "/dot" => json!({ "text": Session::read(text()?, Algorithm::Fast, budget)?.dot(budget)? }),
        "/generate" => json!({ "text": generate(&fields.recipe()?, budget)? }),
        "/solve" => ui::solve(text()?, budget)?,
        "/prove" => ui::prove(text()?, budget)?,
        _ => return Err(Fault::Unknown),
    })
}

fn generate(recipe: &Recipe, budget: &Budget) -> Result<String, Fault> {
    recipe.generate(budget).map_err(|error| match error {
        Error::Argument(_) if recipe.depth > Recipe::MAX_DEPTH => Fault::Field("depth", error.to_string()),
        Error::Argument(_) if recipe.disequalities == 0 => Fault::Field("disequalities", error.to_string()),
        _ => error.into(),
    })
}

/// The fields of a form. A number comes as text, since JavaScript's own would round a seed.
struct Fields<'a>(&'a Value);

impl<'a> Fields<'a> {
    fn text(&self, name: &'static str) -> Result<&'a str, Fault> {
        self.0[name].as_str().ok_or_else(|| Fault::Field(name, "expected text".into()))
    }

    fn number<T: TryFrom<u64>>(&self, name: &'static str) -> Result<T, Fault> {
        let number = self.text(name)?.trim().parse::<u64>().ok().and_then(|number| T::try_from(number).ok());
        let expected = || format!("expected a whole number from 0, below 2^{}", 8 * size_of::<T>());
        number.ok_or_else(|| Fault::Field(name, expected()))
    }

    fn choice<T: Copy>(&self, name: &'static str, choices: &[(&str, T)]) -> Result<T, Fault> {
        let given = self.text(name)?;
        let chosen = choices.iter().find(|choice| choice.0 == given);
        chosen.map(|choice| choice.1).ok_or_else(|| Fault::Field(name, "there is no such choice".into()))
    }

    fn recipe(&self) -> Result<Recipe, Fault> {
        Ok(Recipe {
            seed: self.number("seed")?,
            equalities: self.number("equalities")?,
            disequalities: self.number("disequalities")?,
            atoms: self.number("atoms")?,
            non_atoms: self.number("non-atoms")?,
            predicates: self.number("predicates")?,
            depth: self.number("depth")?,
            notation: self.choice("notation", &Notation::NAMED)?,
            satisfiable: self.0["satisfiable"] == true,
            ..Recipe::default()
        })
    }
}
