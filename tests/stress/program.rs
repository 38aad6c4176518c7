//! A convex program with a known answer, and the ways to plant and to disguise one.

use crate::draw::{Draw, Precision};
use crate::exact::{Matrix, Sum, combine, identity, times};
use crate::function::{Function, Loss};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Truth {
    /// The optimum, which `point` attains.
    Minimum(f64),
    /// A value that the objective approaches along the ray through `point`.
    Infimum(f64),
    Infeasible,
    Unbounded,
}

impl Truth {
    pub fn is_solvable(self) -> bool {
        matches!(self, Self::Minimum(_) | Self::Infimum(_))
    }
}

/// How the user writes the problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Minimize,
    /// The negated objective, as a `#[concave]` function.
    Maximize,
    /// Closures for the objective and for every constraint.
    Handwritten,
}

/// `function <= 0`, or `function == 0`.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub function: Function,
    pub is_equality: bool,
    pub multiplier: f64,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub objective: Function,
    pub constraints: Vec<Constraint>,
    pub start: Vec<f64>,
    pub precision: Precision,
    pub style: Style,
    pub truth: Truth,
    /// How far a closed form for the optimum may be off, beyond its last digits.
    pub uncertainty: f64,
    pub point: Vec<f64>,
    /// The natural size of each coordinate, which is not zero even where the solution is.
    pub extent: Vec<f64>,
    /// The natural size of the objective, by which an optimum of zero is measured.
    pub unit: f64,
    /// The inequalities are known to leave an interior that is far wider than rounding.
    pub has_interior: bool,
    /// The minimizers are known to form a bounded set.
    pub is_bounded: bool,
}

impl Program {
    /// The zero objective, which `point` minimizes. Each method that plants a term or a constraint
    /// changes the objective's linear part so that the KKT conditions go on holding there.
    pub fn at(point: Vec<f64>) -> Self {
        Self {
            objective: Function::affine(vec![0.0; point.len()], 0.0),
            constraints: vec![],
            start: vec![0.0; point.len()],
            precision: Precision::Double,
            style: Style::Minimize,
            truth: Truth::Minimum(0.0),
            uncertainty: 0.0,
            extent: point.iter().map(|v| v.abs().max(1.0)).collect(),
            point,
            unit: 1.0,
            has_interior: false,
            is_bounded: false,
        }
    }

    /// A program whose optimum is known from elsewhere.
    pub fn solved(objective: Function, point: Vec<f64>, optimum: f64) -> Self {
        Self {
            objective,
            truth: Truth::Minimum(optimum),
            ..Self::at(point)
        }
    }

    /// Takes the value at the point for the optimum.
    pub fn planted(mut self) -> Self {
        self.truth = Truth::Minimum(self.objective.value(&self.point));
        self
    }

    pub fn with_interior(self) -> Self {
        Self {
            has_interior: true,
            ..self
        }
    }

    pub fn well_posed(self) -> Self {
        Self {
            is_bounded: true,
            ..self.with_interior()
        }
    }

    pub fn dimension(&self) -> usize {
        self.point.len()
    }

    pub fn constrain(&mut self, function: Function, multiplier: f64) {
        self.constraints.push(Constraint {
            function,
            is_equality: false,
            multiplier,
        });
    }

    /// Adds aᵀx ≤ limit, and leaves the objective alone.
    pub fn below(&mut self, a: &[f64], limit: f64, multiplier: f64) {
        self.constrain(Function::affine(a.to_vec(), -limit), multiplier);
    }

    /// Adds aᵀx = target, and leaves the objective alone.
    pub fn equal(&mut self, a: &[f64], target: f64, multiplier: f64) {
        let function = Function::affine(a.to_vec(), -target);
        self.constraints.push(Constraint {
            function,
            is_equality: true,
            multiplier,
        });
    }

    /// The row that picks one variable, with a sign.
    pub fn axis(&self, j: usize, sign: f64) -> Vec<f64> {
        (0..self.dimension())
            .map(|k| if k == j { sign } else { 0.0 })
            .collect()
    }

    pub fn level(&self, a: &[f64]) -> f64 {
        Sum::of(0.0).dot(a, &self.point).exact()
    }

    /// Cancels a slope that a term or a constraint adds to the Lagrangian.
    pub fn balance(&mut self, factor: f64, slope: &[f64]) {
        self.objective.linear = combine(&self.objective.linear, -factor, slope);
    }

    pub fn plant_active(&mut self, a: &[f64], multiplier: f64) {
        self.below(a, self.level(a), multiplier);
        self.balance(multiplier, a);
    }

    pub fn plant_slack(&mut self, a: &[f64], slack: f64) {
        self.below(a, Sum::of(self.level(a)).plus(slack).exact(), 0.0);
    }

    pub fn plant_equality(&mut self, a: &[f64], multiplier: f64) {
        self.equal(a, self.level(a), multiplier);
        self.balance(multiplier, a);
    }

    /// Adds x ≥ 0, with multipliers that may be zero where the point is.
    pub fn plant_nonnegative(&mut self, draw: &mut Draw) {
        for j in 0..self.dimension() {
            match self.point[j] {
                0.0 => self.plant_active(&self.axis(j, -1.0), draw.zero_or(1..=9)),
                slack => self.plant_slack(&self.axis(j, -1.0), slack),
            }
        }
    }

    /// Adds a box with the point inside.
    pub fn plant_box(&mut self, draw: &mut Draw) {
        for row in identity(self.dimension()) {
            self.plant_slack(&row, draw.integer(1..=20));
            self.plant_slack(&times(-1.0, &row), draw.integer(1..=20));
        }
    }

    /// Adds rows that the point meets with room to spare.
    pub fn plant_slack_rows(&mut self, draw: &mut Draw) {
        for _ in 0..draw.count(0..=self.dimension()) {
            self.plant_slack(&draw.row(self.dimension()), draw.integer(1..=30));
        }
    }

    /// Adds the rows as active, each turned so that one direction leads inside them all.
    pub fn plant_cone(&mut self, draw: &mut Draw, rows: &[Vec<f64>], least_multiplier: i32) {
        // A row at a right angle to the direction is turned by its first entry, as if the direction
        // were perturbed by (δ, δ², ..).
        let direction = draw.row(self.dimension());
        for row in rows {
            let along = Sum::of(0.0).dot(row, &direction).exact();
            let lead = [along]
                .iter()
                .chain(row)
                .copied()
                .find(|v| *v != 0.0)
                .unwrap();
            self.plant_active(
                &times(-lead.signum(), row),
                draw.integer(least_multiplier..=5),
            );
        }
    }

    /// A loss with the given residuals at the point.
    pub fn loss_through(&self, loss: Loss, rows: Matrix, residuals: &[f64]) -> Function {
        let targets = rows
            .iter()
            .zip(residuals)
            .map(|(row, r)| self.level(row) - r)
            .collect();
        Function::new(loss, rows, targets)
    }

    /// Gives the objective a loss, of which `slopes` is a subgradient in the residuals at the point.
    pub fn plant_loss(&mut self, function: Function, slopes: &[f64]) {
        for (row, slope) in function.rows.iter().zip(slopes) {
            self.balance(*slope, row);
        }
        self.objective = Function {
            linear: self.objective.linear.clone(),
            ..function
        };
    }

    /// Gives the objective the term xᵀPx.
    pub fn plant_form(&mut self, p: Matrix) {
        self.plant_loss(Function::form(p), &times(2.0, &self.point));
    }

    fn functions(&mut self) -> impl Iterator<Item = &mut Function> {
        let constraints = self.constraints.iter_mut().map(|c| &mut c.function);
        constraints.chain([&mut self.objective])
    }

    pub fn substitute(&mut self, change: &dyn Fn(&[f64]) -> Vec<f64>) {
        self.functions()
            .for_each(|function| function.substitute(change));
    }

    /// Adds a multiple of one column to another, as moving the origin of a regressor does.
    pub fn add_to_column(&mut self, to: usize, factor: f64, from: usize) {
        self.substitute(&|row| {
            let mut row = row.to_vec();
            row[to] = Sum::of(row[to]).product(factor, row[from]).exact();
            row
        });
        self.point[from] -= factor * self.point[to];
        self.extent[from] += factor.abs() * self.extent[to];
    }

    /// Adds a variable whose column is a combination of the others.
    pub fn add_redundant_column(&mut self, weights: &[f64]) {
        self.substitute(&|row| [row, &[Sum::of(0.0).dot(row, weights).exact()]].concat());
        self.point.push(0.0);
        self.start.push(0.0);
        self.extent.push(1.0);
        self.is_bounded = false;
    }

    pub fn reorder_variables(&mut self, order: &[usize]) {
        let reorder = |v: &[f64]| order.iter().map(|&j| v[j]).collect();
        self.substitute(&reorder);
        for v in [&mut self.point, &mut self.start, &mut self.extent] {
            *v = reorder(v);
        }
    }

    fn change_units(&mut self, draw: &mut Draw) {
        let is_integer = self
            .functions()
            .flat_map(|f| f.numbers())
            .all(|v| v.fract() == 0.0 && v.abs() < 1e3);
        let common = draw.power_of_two(8, 30);
        let units: Vec<f64> = match draw.count(0..=2) {
            0 => vec![common; self.dimension()],
            1 if is_integer => self
                .point
                .iter()
                .map(|_| draw.choose(&[1.0, 12.0, 100.0, 3600.0]))
                .collect(),
            _ => self
                .point
                .iter()
                .map(|_| draw.power_of_two(5, 12))
                .collect(),
        };
        self.substitute(&|row| {
            row.iter()
                .zip(&units)
                .map(|(a, unit)| Sum::of(0.0).product(*a, *unit).exact())
                .collect()
        });
        for v in [&mut self.point, &mut self.start, &mut self.extent] {
            v.iter_mut().zip(&units).for_each(|(v, unit)| *v /= unit);
        }
        let factor = draw.power_of_two(10, 30);
        self.objective.scale(factor);
        self.unit *= factor;
        self.uncertainty *= factor;
        if let Truth::Minimum(optimum) | Truth::Infimum(optimum) = &mut self.truth {
            *optimum *= factor;
        }
        for constraint in &mut self.constraints {
            let own = draw.power_of_two(6, 20);
            constraint.function.scale(own);
            constraint.multiplier *= factor / own;
        }
    }

    /// The same problem in another order, other units, another style and perhaps `f32`.
    pub fn disguised(mut self, draw: &mut Draw) -> Self {
        if draw.one_in(2) {
            self.reorder_variables(&draw.order(self.dimension()));
            draw.rng.shuffle(&mut self.constraints);
        }
        if draw.one_in(4) {
            self.change_units(draw);
        }
        let has_concave_twin = matches!(
            self.objective.loss,
            Loss::Zero | Loss::Worst | Loss::Information | Loss::Barrier | Loss::Form
        );
        self.style = match draw.count(0..=5) {
            0 => Style::Handwritten,
            1 if has_concave_twin => Style::Maximize,
            _ => Style::Minimize,
        };
        if self
            .functions()
            .flat_map(|f| f.numbers())
            .all(|v| draw.precision.round(v) == v)
        {
            self.precision = draw.precision;
        }
        self
    }
}
