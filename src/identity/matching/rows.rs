//! Many short lists in one allocation.

pub struct Rows<T> {
    /// Row `n` is `items[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { bounds: vec![0], items: vec![] }
    }
}

impl<T: Copy + Default> Rows<T> {
    /// Puts each item in the row that it names. A row keeps the order in which its items came.
    pub fn gather(rows: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut bounds = vec![0; rows + 2];
        items.clone().for_each(|(row, _)| bounds[row as usize + 2] += 1);
        for row in 2..bounds.len() {
            bounds[row] += bounds[row - 1];
        }
        let mut placed = vec![T::default(); bounds[rows + 1]];
        items.for_each(|(row, item)| {
            let next = &mut bounds[row as usize + 1];
            placed[*next] = item;
            *next += 1;
        });
        bounds.pop();
        Self { bounds, items: placed }
    }
}

impl<T> Rows<T> {
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.bounds.push(self.items.len());
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Where a row's items lie among those of all rows.
    pub fn span(&self, row: usize) -> std::ops::Range<usize> {
        self.bounds[row]..self.bounds[row + 1]
    }

    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.span(row)]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        let span = self.span(row);
        &mut self.items[span]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        (0..self.len()).map(|row| self.row(row))
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }
}
