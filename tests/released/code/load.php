<?php
function load($client, $ids) {
    $rows = $client->fetch($ids, NULL, TRUE,);
    FOREACH ($rows AS $key => $row) {
        IF ($row->size > 2 * $client->limit && $key !== NULL) { $client->drop($key, FALSE,); }
    }
    RETURN array_slice($rows, 1, NULL,);
}
