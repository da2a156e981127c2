//! Linear least squares.

/// A column with less than this share of its length left, after the others are taken out of it,
/// adds nothing to them.
const DEPENDENT: f64 = 1e-12;

pub struct Regression {
    /// One for each column.
    pub coefficients: Vec<f64>,
    /// The typical distance from a target to the fit, allowing for the number of columns.
    pub misfit: f64,
    /// The standard error of the last coefficient.
    pub last_error: f64,
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(x, y)| x * y).sum()
}

/// Takes out of `vector` its part along each of the orthonormal `axes`, and gives those parts.
fn project(vector: &mut [f64], axes: &[Vec<f64>]) -> Vec<f64> {
    let mut parts = Vec::new();
    for axis in axes {
        let part = dot(vector, axis);
        for (value, along) in vector.iter_mut().zip(axis) {
            *value -= part * along;
        }
        parts.push(part);
    }
    parts
}

/// The combination of `columns` that is nearest to `targets`, by modified Gram–Schmidt. There is
/// none unless the columns are independent, and fewer than the targets.
pub fn regress(columns: Vec<Vec<f64>>, mut targets: Vec<f64>) -> Option<Regression> {
    let freedom = targets.len().checked_sub(columns.len())?;
    let mut axes = Vec::new();
    let mut triangle = Vec::new();
    for mut column in columns {
        let length = dot(&column, &column).sqrt();
        let mut parts = project(&mut column, &axes);
        let left = dot(&column, &column).sqrt();
        if freedom == 0 || !left.is_finite() || left <= DEPENDENT * length {
            return None;
        }
        parts.push(left);
        triangle.push(parts);
        axes.push(column.iter().map(|value| value / left).collect());
    }
    let mut coefficients = project(&mut targets, &axes);
    for (position, parts) in triangle.iter().enumerate().rev() {
        coefficients[position] /= parts[position];
        for earlier in 0..position {
            coefficients[earlier] -= parts[earlier] * coefficients[position];
        }
    }
    let misfit = (dot(&targets, &targets) / freedom as f64).sqrt();
    Some(Regression {
        coefficients,
        misfit,
        last_error: misfit / triangle.last()?.last()?,
    })
}

/// Fits `columns` to `counts` so that relative errors are least: a large count is allowed to be
/// further off than a small one.
pub fn regress_relative(columns: &[&[f64]], counts: &[f64]) -> Option<Regression> {
    let weigh = |values: &[f64]| -> Vec<f64> {
        let pairs = values.iter().zip(counts);
        pairs.map(|(value, count)| value / count.max(1.0)).collect()
    };
    let columns = columns.iter().map(|column| weigh(column)).collect();
    regress(columns, weigh(counts))
}
