using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Jobs.Tests;

public sealed class SchemaTests : IDisposable
{
    private const string First = "CREATE TABLE notes (text TEXT); INSERT INTO notes VALUES ('kept');";
    private const string Second = "ALTER TABLE notes ADD COLUMN author TEXT DEFAULT 'nobody';";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void An_older_store_is_migrated_with_its_rows()
    {
        Open(First).Dispose();
        using Database newer = Open(First, Second);
        Assert.Equal([("kept", "nobody")], newer.Query($"SELECT * FROM notes", row => (row.Text("text"), row.Text("author"))));
    }

    [Fact]
    public void A_reader_sees_an_older_store_as_migrated_and_leaves_it_as_it_was()
    {
        Open(First).Dispose();
        byte[] before = File.ReadAllBytes(_folder.PathOf(Database.FileName));

        using (Database reader = Database.ForReading(_folder.Path, SchemaOf(First, Second), hasOwner: false, _ => false))
        {
            Assert.Equal([("kept", "nobody")], reader.Query($"SELECT * FROM notes", row => (row.Text("text"), row.Text("author"))));
        }

        Assert.Equal(before, File.ReadAllBytes(Assert.Single(Directory.GetFiles(_folder.Path))));
    }

    [Fact]
    public void A_reader_follows_the_owners_writes_and_makes_none()
    {
        using Database owner = Open(First);
        using Database reader = Database.ForReading(_folder.Path, SchemaOf(First), hasOwner: true, _ => true);

        owner.Write(connection => connection.Execute($"UPDATE notes SET text = 'later'"));

        Assert.Throws<StoreException>(() => reader.Write(connection => connection.Execute($"DELETE FROM notes")));
        Assert.Equal(["later"], reader.Query($"SELECT * FROM notes", row => row.Text("text")));
    }

    [Fact]
    public void A_migration_that_fails_leaves_the_store_at_its_old_version()
    {
        Open(First).Dispose();
        Assert.Throws<StoreException>(() => Open(First, "DELETE FROM notes; this is not SQL;"));

        using Database old = Open(First);
        Assert.Equal(["kept"], old.Query($"SELECT * FROM notes", row => row.Text("text")));
    }

    [Fact]
    public void A_newer_store_is_refused_and_left_as_it_was()
    {
        Open(First, Second).Dispose();
        byte[] before = File.ReadAllBytes(_folder.PathOf(Database.FileName));

        Expect.Mentions(Assert.Throws<StoreException>(() => Open(First)).Message, "version 2", "up to 1");
        Assert.Equal(before, File.ReadAllBytes(_folder.PathOf(Database.FileName)));
    }

    [Fact]
    public void A_file_that_is_no_store_is_refused_and_left_as_it_was()
    {
        string text = new('x', 5000);
        string path = _folder.Write(Database.FileName, text);

        Expect.Mentions(Assert.Throws<StoreException>(() => Open(First)).Message, path, "not a database");
        Assert.Equal(text, File.ReadAllText(path));
    }

    [Fact]
    public void Users_text_stays_text_and_a_failed_write_stores_nothing()
    {
        const string Text = "'); DROP TABLE notes; -- {0} @p1";
        using Database database = Open(First);

        database.Write(connection => connection.Execute($"UPDATE notes SET text = {Text}"));
        Assert.Throws<StoreException>(() => database.Write(connection => connection.Execute($"DELETE FROM notes; SELECT * FROM absent")));

        Assert.Equal([Text], database.Query($"SELECT * FROM notes", row => row.Text("text")));
    }

    private static Schema SchemaOf(params string[] steps) => new(steps.Index().ToLookup(step => step.Index + 1, step => step.Item));

    private Database Open(params string[] steps) => new(_folder.Path, SchemaOf(steps));
}
