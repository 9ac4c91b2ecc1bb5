class Client;
inline int load(Client *client, int count)
{
    auto rows = new vector<vector<int> >(count);
    for (int i = 0; i < count; i++) {
        if (!client->fetch("rows " "of", i, rows)) throw new Failure(i * 2);
    }
    delete rows;
    return count % client->limit;
}
