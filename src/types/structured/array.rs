//! JDBC's `Array`.

use std::fmt;
use std::sync::Arc;

use super::extent::{Extent, load_large};
use super::{Form, TypeDefinition};
use crate::error::{Result, SqlError, state};
use crate::types::{JdbcType, Value};

pub(super) const WRONG_SUBSCRIPT: &str = "2202E";

/// A SQL array. It holds its elements, so it outlives its result set and its connection.
///
/// Each further dimension is an element that is itself a [`Value::Array`]. A clone shares the
/// elements. Arrays are equal if their elements and lower bounds are.
///
/// ```
/// use odbridge::{Array, JdbcType, Value};
///
/// let cups = Array::from_slice(&[Some(7), None, Some(12)])?;
/// assert_eq!(cups.get_base_type()?, JdbcType::Integer);
/// assert_eq!(cups.get_array_with(2, 2)?, [Value::Null, Value::from(12)]);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone)]
pub struct Array(Option<Arc<Data>>);

pub(super) struct Data {
    pub base: Arc<TypeDefinition>,
    pub elements: Vec<Value>,
    pub lower_bound: i32,
    /// The elements are the next dimension, and not values of the base type.
    pub has_dimensions: bool,
    pub extent: Extent,
}

impl Array {
    /// An array of `base`. It checks the shape, and leaves the elements' types to `fit`.
    pub(crate) fn new(base: Arc<TypeDefinition>, elements: Vec<Value>) -> Result<Self> {
        Self::starting_at(1, base, elements)
    }

    pub(super) fn starting_at(
        lower_bound: i32,
        base: Arc<TypeDefinition>,
        mut elements: Vec<Value>,
    ) -> Result<Self> {
        load_large(&mut elements)?;
        let has_dimensions = elements.iter().any(|element| is_dimension(element, &base));
        let extent = Extent::around(&elements, has_dimensions)?;
        if has_dimensions {
            check_rectangular(&elements)?;
        }
        Ok(Self(Some(Arc::new(Data { base, elements, lower_bound, has_dimensions, extent }))))
    }

    pub(super) fn data(&self) -> Result<&Data> {
        self.0.as_deref().ok_or_else(|| SqlError::new(state::WRONG_SEQUENCE, "the Array was freed"))
    }

    /// The type of the elements of the last dimension.
    pub(crate) fn base(&self) -> Result<&Arc<TypeDefinition>> {
        Ok(&self.data()?.base)
    }

    /// The type of the elements of the first dimension, which are arrays if there are more.
    pub(crate) fn element_type(&self) -> Result<Arc<TypeDefinition>> {
        let Data { base, has_dimensions, .. } = self.data()?;
        if !has_dimensions {
            return Ok(Arc::clone(base));
        }
        let (name, form) = (format!("_{}", base.name), Form::Array(Arc::clone(base)));
        Ok(TypeDefinition::undescribed(&name, JdbcType::Array, form))
    }

    /// About how many bytes its literal takes.
    pub(crate) fn size(&self) -> usize {
        self.0.as_ref().map_or(0, |data| data.extent.size())
    }

    /// The lower bound and the length of each dimension.
    pub(super) fn bounds(&self) -> impl Iterator<Item = (i32, usize)> {
        std::iter::successors(self.0.as_deref(), |data| match data.elements.first() {
            Some(Value::Array(inner)) if data.has_dimensions => inner.0.as_deref(),
            _ => None,
        })
        .map(|data| (data.lower_bound, data.elements.len()))
    }

    /// The JDBC type of the elements; for a DISTINCT type, that of the type that it is based on.
    pub fn get_base_type(&self) -> Result<JdbcType> {
        Ok(self.base()?.underlying().jdbc_type)
    }

    /// The database's name for the type of the elements.
    pub fn get_base_type_name(&self) -> Result<&str> {
        Ok(&self.base()?.name)
    }

    /// The elements.
    pub fn get_array(&self) -> Result<&[Value]> {
        Ok(&self.data()?.elements)
    }

    /// Up to `count` elements from `index` on. The first is 1, whatever the lower bound.
    pub fn get_array_with(&self, index: u64, count: usize) -> Result<&[Value]> {
        let elements = self.get_array()?;
        let start = usize::try_from(index).ok().and_then(|index| index.checked_sub(1));
        let rest = start.and_then(|start| elements.get(start..)).ok_or_else(|| {
            let length = elements.len();
            let message =
                format!("there is no element {index}: the array has {length}, counted from 1");
            SqlError::new(WRONG_SUBSCRIPT, message)
        })?;
        Ok(&rest[..count.min(rest.len())])
    }

    /// The subscript that the first element has in SQL. It is kept when the array is sent back.
    pub fn lower_bound(&self) -> Result<i32> {
        Ok(self.data()?.lower_bound)
    }

    /// Lets go of the elements, after which every other method fails. Clones keep theirs.
    pub fn free(&mut self) {
        self.0 = None;
    }
}

/// Under a DISTINCT type that is based on an array, an inner array may be a plain element.
pub(super) fn is_dimension(element: &Value, base: &Arc<TypeDefinition>) -> bool {
    let Value::Array(inner) = element else { return false };
    !matches!(base.underlying().form, Form::Array(_))
        || inner.base().is_ok_and(|it| it.is_same_type(base))
}

fn check_rectangular(elements: &[Value]) -> Result<()> {
    for (number, element) in (1..).zip(elements) {
        let problem = match (element, &elements[0]) {
            (Value::Array(inner), _) if inner.get_array()?.is_empty() => "is an empty array",
            (Value::Array(inner), Value::Array(first)) if inner.bounds().eq(first.bounds()) => {
                continue;
            }
            (Value::Array(_), _) => "differs from the first in its dimensions",
            _ => "is not an array",
        };
        let message = format!(
            "an array of several dimensions must be a full rectangle, but element {number} {problem}"
        );
        return Err(SqlError::new(WRONG_SUBSCRIPT, message));
    }
    Ok(())
}

impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Some(ours), Some(theirs)) => {
                ours.lower_bound == theirs.lower_bound && ours.elements == theirs.elements
            }
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        }
    }
}

impl fmt::Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(data) => write!(f, "{}{:?}", data.base.name, data.elements),
            None => f.write_str("freed"),
        }
    }
}
