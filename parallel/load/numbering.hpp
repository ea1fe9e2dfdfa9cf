#pragma once

#include "core/graph/labels.hpp"
#include "parallel/load/keys.hpp"

namespace actimax {

/// Numbers the nodes in the order of their labels.
class Numbering {
public:
    /// Also settles whether a held first line is an arc, and checks the counts that a comment gave.
    Numbering(ArcTable& table, Loading& loading);
    Numbering(const Numbering&) = delete;
    Numbering& operator=(const Numbering&) = delete;
    ~Numbering();

    /// Writes the node numbers of a chunk's ends.
    void translate(const Chunk& chunk, ChunkReader& reader, Ends<NodeId>* into) const;

    Labels labels;

private:
    void index(const Buffer<Key>& keys_by_node);

    Loading& loading_;
    // A key's number is found by subtraction if `numbers_` is empty, or else in `numbers_`: at the
    // key's slot if there are `slots_`, and at its place if not.
    Key first_key_ = 0;
    KeyPlaces places_;
    KeySlots slots_;
    Buffer<NodeId> numbers_;
};

} // namespace actimax
