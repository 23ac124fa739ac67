namespace NetSurv.Cohorts;

/// <summary>Makes one list of the notes that an analysis gave on each imputed copy.</summary>
internal static class CopyNotes
{
    /// <summary>A note that every copy has stands once. Of each other kind, one copy's notes stand for them all, and say so.</summary>
    public static IEnumerable<Note> Merge(IReadOnlyList<IReadOnlyList<Note>> notes, Func<int, string> nameOf)
    {
        // Rows left out are told for the first copy, like the rest of the cohort summary.
        bool IsShared(Note note) => note.Code is Code.RowsLeftOut or Code.RowsNotSelected || notes.All(own => own.Contains(note));
        foreach (var note in notes[0].Where(IsShared))
            yield return note;

        var others = notes.SelectMany((own, copy) => own.Where(note => !IsShared(note)).Select(note => (Copy: copy, Note: note)));
        foreach (var kind in others.GroupBy(item => (item.Note.Code, item.Note.IsWarning)))
        {
            int shown = kind.First().Copy;
            int count = kind.DistinctBy(item => item.Copy).Count();
            string likewise = count > 1 ? $", and likewise in {count - 1} more" : "";
            foreach (var item in kind.Where(item => item.Copy == shown))
                yield return item.Note.After($"In {nameOf(shown)}{likewise}: ");
        }
    }
}
